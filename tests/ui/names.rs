kinemacro::mechanism! {
    mod names {
        ground { A: (0, 0), A: (1, 0), O: (2, 0) }
        ground { G: (3, 0) }
        link crank { O, B: 1 }
        link rod { B, C: 2 }
        const rod = 1;
        const pi = 3;
        const _ = 1;
        output a = angle(crnak);
        output b = angle(B);
    }

    mod groundless {
        link frame { A }
    }

    mod misdeclared {
        link ground { A }
    }
}

fn main() {}
