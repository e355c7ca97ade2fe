kinemacro::mechanism! {
    mod measures {
        ground { A }
        link crank { A, B: 40 mm }
        input rigid = distance(A, B);
        output fixed = 5 mm;
        output lone = distance(A);
        output sum = x(B) + angle(crank);
        output flat = 0 * x(B);
        output bounded = x(B) over 0..1 m;
        output height = y(B);
        inverse many(height, bounded);
        inverse twice(height, height);
        inverse batch(height);
        assemble { rigid: 40 mm }
    }

    mod unassembled {
        ground { A }
        link crank { A }
        input theta = angle(crank);
    }

    mod no_value {
        ground { A }
        link crank { A }
        input theta = angle(crank);
        assemble { crank: 30 deg }
    }

    mod hints {
        ground { A }
        link crank { A, B: 1 }
        input theta = angle(crank);
        assemble { theta: 0, theta: 0, B: 1, crank: (1, 0) }
    }

    mod claims {
        ground { A, D: 4, G: 9 }
        link crank { A, B: 1 }
        link rod { B, C: 4, E: 5 }
        link block { C }
        link first { E, D: 3 }
        link second { E, G: 3 }
        input theta = angle(crank);
        assemble { theta: 0 }
        require theta within 90 deg..0;
        require transmission(B, C) within 0..1 rad;
        require transmission(B) within 0..1 rad;
        require transmission(E) within 0..1 rad;
        require transmission(B, A, D) within 0..1 rad;
    }

    mod slider {
        ground { A }
        link rod { A, C: 4 }
        link block { C }
        require transmission(C) within 0..1 rad;
    }
}

fn main() {}
