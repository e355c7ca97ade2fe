kinemacro::mechanism! {
    mod values {
        ground { O, A: 40, B: 40 deg, C: polar(1 m, 30), D: 1e20 m, E: polar(zero, zero) }
        param zero = 0;
        const sum = 40 mm + 5;
        const twice = (40 mm) mm;
        const odd = sqrt(40 mm);
        const negative = sqrt(1 - 2);
        const quotient = 1 / 0;
        const tangent = tan(90 deg);
        const large = 1e200 * 1e200;
        const unknown = sqr(4);
        const pair = sqrt(4, 9);
        const moving = x(A);
        const hen = egg;
        const egg = hen;
        param follower = 2 * zero;
    }

    mod mostly_bare {
        ground { O, A: 1, B: 2, C: 3 mm }
    }

    mod out_of_place {
        ground { O }
        link arm { O, T: 1 m }
        input theta = angle(arm);
        const twice = 2 * theta;
        mass arm: 2 at T;
        assemble { theta: 0 deg }
    }

    mod adrift {
        ground { O }
        link arm { O, T: 1 m }
        link one { P, Q: 1 m }
        link two { Q, R: 1 m }
        input theta = angle(arm);
        assemble { theta: 0 deg }
    }

    mod unfinished {
        const a =
    }
}

fn main() {}
