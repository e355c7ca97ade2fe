// MuJoCo as a rival. Its settings are in options.xml.

#include "serve.hpp"

class Mujoco {
    const mjModel *model;
    mjData *data;

    const double *site(const char *name) const {
        return data->site_xpos + 3 * mj_name2id(model, mjOBJ_SITE, name);
    }

public:
    explicit Mujoco(const mjModel *model) : model(model), data(mj_makeData(model)) {}

    static std::string version() { return mj_versionString(); }
    const double *angles() const { return data->qpos; }
    void apply(const double *efforts) { std::copy_n(efforts, model->nv, data->qfrc_applied); }
    void step() { mj_step(model, data); }

    void set(const double *q, const double *qd) {
        std::copy_n(q, model->nv, data->qpos);
        std::copy_n(qd, model->nv, data->qvel);
    }

    const double *forward() {
        mj_forward(model, data);
        return data->qacc;
    }

    Reading read() {
        forward();
        mj_energyPos(model, data);
        mj_energyVel(model, data);
        const double loss = -mju_dot(data->qfrc_damper, data->qvel, model->nv);
        return {data->energy[0] + data->energy[1], loss, mju_dist3(site("C"), site("other C"))};
    }
};

int main(int, char **arguments) { return serve<Mujoco>(arguments[1]); }
