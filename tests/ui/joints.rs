kinemacro::mechanism! {
    mod joints {
        ground { A, D: 100 mm }
        link crank { A, B: 40 mm }
        link rocker { D, C: 80 mm }
        link wheel { A }
        slide own: B on crank along A -> B;
        slide dot: C on ground along A -> A;
        gear itself: crank(A, 20) with crank(B, 40);
        gear uncarried: crank(A, 20) with rocker(C, 40);
        gear mixed: crank(A, 20) with rocker(D, 40 mm);
        gear swapped: crank(A, 60) inside rocker(D, 20);
        pin A radius 1 mm;
        pin A radius 2 mm;
    }

    mod two_carriers {
        ground { A, D: 1 }
        link bar { A, D: 1 }
        link a { A }
        link b { D }
        gear mesh: a(A, 20) with b(D, 40);
    }

    mod lone_point {
        ground { A }
        pin A radius 1 mm;
    }

    mod forces {
        ground { A }
        mass ground: -1 kg at A;
        mass ground: 1 kg at A, inertia 2 kg;
        gravity (0, -9.81 m);
    }
}

fn main() {}
