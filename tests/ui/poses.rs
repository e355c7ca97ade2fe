kinemacro::mechanism! {
    mod repeated {
        ground { O }
        link arm { O, T: 1 m }
        input theta = angle(arm);
        limit theta within 0 deg..90 deg;
        limit theta within 0 deg..60 deg;
        inverse ik(theta) near { T: (0, 1 m) };
        assemble { theta: 0 deg }
        assemble { theta: 10 deg }
        assemble raised { theta: 20 deg }
        assemble raised { theta: 30 deg }
    }

    mod near_beyond_a_limit {
        ground { O }
        link arm { O, T: 1 m }
        input theta = angle(arm);
        output across = x(T);
        limit theta within 0 deg..90 deg;
        inverse ik(across) near { theta: 120 deg };
        assemble { theta: 0 deg }
    }

    mod singular_in_a_mode {
        ground { O }
        link arm { O, T: 1 m }
        input theta = angle(arm);
        output across = x(T);
        inverse ik(across);
        assemble { theta: 60 deg }
        assemble level { theta: 0 deg }
    }
}

fn main() {}
