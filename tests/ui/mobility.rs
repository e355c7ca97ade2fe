kinemacro::mechanism! {
    mod undriven {
        ground { A: (0, 0), D: (1.8 m, 0), F: (3.6 m, 0) }
        link front { A, B: 0.3 m }
        link middle { D, C: 0.3 m }
        link rear { F, E: 0.3 m }
        link rod { B, C: 1.8 m, E: 3.6 m }
    }

    mod five_bar {
        ground { A: (0, 0), E: (2, 0) }
        link first { A, B: 1 }
        link second { B, C: 2 }
        link third { D, C: 2 }
        link fourth { E, D: 1 }
        input theta = angle(first);
        assemble { theta: 90 deg, C: (1, 2.7) }
    }

    mod overdriven {
        ground { A: (0, 0), D: (4, 0) }
        link crank { A, B: 1 }
        link coupler { B, C: 4 }
        link rocker { D, C: 3 }
        input theta = angle(crank);
        input phi = angle(rocker);
        assemble { theta: 90 deg, phi: 100 deg }
    }

    mod driven_twice {
        ground { O: (0, 0) }
        link upper { O, E: 1 }
        link lower { E, T: 1 }
        input first = angle(upper);
        input second = 2 * angle(upper);
        assemble { first: 10 deg, second: 20 deg }
    }

    mod one_freedom_twice {
        ground { O: (0, 0) }
        link upper { O, E: 1 }
        link lower { E, T: 1 }
        input theta = angle(upper);
        input reach = x(E);
        assemble { theta: 60 deg, reach: 0.5 }
    }

    mod triangle {
        ground { A: (0, 0), C: (4, 0) }
        link left { A, B: 3 }
        link right { C, B: 5 }
        input theta = angle(left);
        assemble { theta: 90 deg }
    }

    mod unequal_cranks {
        ground { A: (0, 0), D: (1.8 m, 0), F: (3.6 m, 0) }
        link front { A, B: 0.3 m }
        link middle { D, C: 0.3 m }
        link rear { F, E: 0.31 m }
        link rod { B, C: 1.8 m, E: 3.6 m }
        input theta = angle(front);
        assemble { theta: 50 deg, C: (2 m, 0.23 m) }
    }

    mod crossed_guides {
        ground { O: (0, 0) }
        link block { P }
        slide first: block on ground along O at 0 deg;
        slide second: block on ground along O at 30 deg;
        input s = travel(first);
        assemble { s: 1 }
    }

    mod bare {
        ground { O: (0, 0) }
    }

    mod wheels_out_of_phase {
        ground { G: (0, 0) }
        link rear  { A, P: 300 mm }
        link front { B, Q: 300 mm }
        link frame { A, B: 2 m }
        link rod   { P, Q: 2 m }
        roll first:  rear(A, 800 mm) on ground along G at 0 deg;
        roll second: front(B, 800 mm) on ground along G at 0 deg;
        input way = travel(first);
        assemble { way: 0.5 m, B: (2.5 m, 0.8 m) }
    }
}

fn main() {}
