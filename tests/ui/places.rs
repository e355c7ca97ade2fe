kinemacro::mechanism! {
    mod places {
        ground { A, D: 100 mm }
        link unplaced { A, B }
        link empty {}
        link open { A, C: 120 mm, E: left(A, C, 50 mm, 60 mm) }
        link negative { A, F: 1 m, G: left(A, F, -1 m, 1 m) }
        link foreign { A, H: right(A, D, 1 m, 1 m) }
        link circle { A, J: left(A, K, 1 m, 1 m), K: left(A, J, 1 m, 1 m) }
        link dot { A, D: 0 }
    }

    mod loose {
        ground { A }
        link crank { a, B: 1 }
    }
}

fn main() {}
