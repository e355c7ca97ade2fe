// A rival's side of the talk with ../src/rival.rs: each line of input is a question in JSON, and gets
// one line in answer. Coordinates are those of the model's joints.

#pragma once

#include <mujoco/mujoco.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <iostream>
#include <sstream>
#include <string>
#include <vector>

using Numbers = std::vector<double>;

// The kinetic and potential energy, the power that the dampers take, and the width of the cut.
struct Reading {
    double energy, loss, gap;
};

inline const mjModel *load(const char *path) {
    char error[500];
    const mjModel *model = mj_loadXML(path, nullptr, error, sizeof error);
    if (!model) {
        std::cerr << error << std::endl;
        std::exit(EXIT_FAILURE);
    }
    return model;
}

inline void answer(const Numbers &numbers) {
    std::ostringstream line;
    line.precision(17);
    for (size_t at = 0; at < numbers.size(); ++at) line << (at ? "," : "") << numbers[at];
    std::cout << '[' << line.str() << ']' << std::endl;
}

// A question is a word and then numbers.
//   version
//   samples EFFORTS (Q QD)...   The accelerations at each sample. It keeps the samples for the rest.
//   motion STEPS                From the first sample on, a Reading and Q before each step and after the last.
//   forward, step               The nanoseconds for a pass over the samples, or for as many steps in a row.
template <class Rival> int serve(const char *path) {
    const mjModel *model = load(path);
    Rival rival(model);
    const size_t joints = model->nv;
    Numbers samples, accelerations;
    const auto start = [&] { rival.set(&samples[0], &samples[joints]); };
    const auto forward = [&] {
        for (size_t at = 0; at < accelerations.size(); at += joints) {
            rival.set(&samples[2 * at], &samples[2 * at + joints]);
            std::copy_n(rival.forward(), joints, &accelerations[at]);
        }
    };
    const auto step = [&] {
        start();
        for (size_t at = 0; at < accelerations.size(); at += joints) rival.step();
    };

    for (std::string line, word; std::getline(std::cin, line);) {
        const auto is_punctuation = [](char c) { return c == '[' || c == ']' || c == ',' || c == '"'; };
        std::replace_if(line.begin(), line.end(), is_punctuation, ' ');
        std::istringstream question(line);
        question >> word;
        Numbers given;
        for (double number; question >> number;) given.push_back(number);

        if (word == "version") {
            std::cout << '"' << Rival::version() << '"' << std::endl;
        } else if (word == "samples") {
            rival.apply(given.data());
            samples.assign(given.begin() + joints, given.end());
            accelerations.resize(samples.size() / 2);
            forward();
            answer(accelerations);
        } else if (word == "motion") {
            Numbers rows;
            start();
            for (int at = 0; at <= given.at(0); ++at, rival.step()) {
                const Reading reading = rival.read();
                rows.insert(rows.end(), {reading.energy, reading.loss, reading.gap});
                rows.insert(rows.end(), rival.angles(), rival.angles() + joints);
            }
            answer(rows);
        } else {
            const auto before = std::chrono::steady_clock::now();
            word == "forward" ? forward() : step();
            const std::chrono::duration<double, std::nano> time = std::chrono::steady_clock::now() - before;
            std::cout << time.count() << std::endl;
        }
    }
    return EXIT_SUCCESS;
}
