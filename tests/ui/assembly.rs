kinemacro::mechanism! {
    mod too_short {
        ground { A: (0, 0), D: (100 mm, 0) }
        link crank { A, B: 50 mm }
        link coupler { B, C: 66 mm }
        link rocker { D, C: 56 mm }
        input theta = angle(crank);
        assemble { theta: 180 deg, C: (50 mm, 10 mm) }
    }

    mod without_hints {
        ground { O: (0, 0), Q: (0, -300 mm), G: (0, 300 mm) }
        link crank { O, P: 150 mm }
        link coupler { P, R: 400 mm }
        link rocker { Q, R: 450 mm }
        link rod { R, S: 800 mm }
        link ram { S }
        slide stroke: ram on ground along G at 0 deg;
        input theta = angle(crank);
        assemble { theta: 90 deg }
    }

    mod hint_between {
        ground { O: (0, 0) }
        link crank { O, B: 3 }
        link rod { B, A: 5 }
        link piston { A }
        slide stroke: piston on ground along O at 0 deg;
        input theta = angle(crank);
        assemble { theta: 90 deg, A: (0, 0) }
    }

    mod dead_centre {
        ground { O: (0, 0) }
        link crank { O, B: 3 }
        link rod { B, A: 5 }
        link piston { A }
        slide stroke: piston on ground along O at 0 deg;
        input s = travel(stroke);
        assemble { s: 8, B: (3, 0) }
    }

    mod parallel_guides {
        ground { O: (0, 0), G: (0, 1) }
        link arm { O, T: 3 }
        link lower { P }
        slide slot: P on arm along O -> T;
        slide stroke: lower on ground along G at 0 deg;
        input theta = angle(arm);
        assemble { theta: 0 deg }
    }

    mod negative_cylinder {
        ground { O: (0, 0), C: (1, 0) }
        link boom { O, R: 2 }
        input ram = distance(C, R);
        assemble { ram: -2, boom: 60 deg }
    }

    mod planets_out_of_phase {
        ground { O: (0, 0) }
        link carrier { O, C: 30 mm, D: -30 mm }
        link sun { O }
        link first { C }
        link second { D }
        gear a: sun(O, 20) with first(C, 20);
        gear b: first(C, 20) inside ground(O, 60);
        gear c: sun(O, 20) with second(D, 20);
        gear d: second(D, 20) inside ground(O, 60) phase 5 deg;
        input theta = angle(sun);
        assemble { theta: 0 deg }
    }

    mod inverses {
        ground { O: (0, 0) }
        link upper { O, E: 1 }
        link lower { E, T: 1 }
        input shoulder = angle(upper);
        input elbow = angle(lower, upper);
        output twice = 2 * angle(upper);
        output elbow_x = x(E);
        output tip_x = x(T);
        output tip_y = y(T);
        inverse same(shoulder, twice);
        inverse loose(shoulder, elbow_x);
        inverse stretched(tip_x, tip_y);
        assemble { shoulder: 30 deg, elbow: 0 deg }
    }
}

fn main() {}
