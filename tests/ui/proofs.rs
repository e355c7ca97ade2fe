kinemacro::mechanism! {
    mod locks {
        ground { A: (0, 0), D: (100 mm, 0) }
        link crank { A, B: 50 mm }
        link coupler { B, C: 66 mm }
        link rocker { D, C: 56 mm }
        input theta = angle(crank) over 0 deg..360 deg;
        assemble { theta: 60 deg, C: (90 mm, 55 mm) }
    }

    mod beyond_a_lock {
        ground { A: (0, 0), D: (100 mm, 0) }
        link crank { A, B: 50 mm }
        link coupler { B, C: 66 mm }
        link rocker { D, C: 56 mm }
        input theta = angle(crank) over 300 deg..400 deg;
        assemble { theta: 60 deg, C: (90 mm, 55 mm) }
    }

    mod breaches {
        ground { A: (0, 0), D: (100 mm, 0), E: (-40 mm, 0) }
        link crank { A, B: 40 mm }
        link coupler { B, C: 120 mm }
        link rocker { D, C: 80 mm }
        input theta = angle(crank) over 0 deg..270 deg;
        assemble { theta: 40 deg, C: (140 mm, 70 mm) }
        require transmission(C) within 40 deg..140 deg;
        require y(B) within -40 mm..39.999999 mm;
        require direction(E, B) within -180 deg..180 deg;
    }

    mod points_meet {
        ground { A: (0, 0), E: (-40 mm, 0) }
        link crank { A, B: 40 mm }
        input theta = angle(crank) over 0 deg..270 deg;
        output sight = direction(E, B);
        assemble { theta: 40 deg }
    }

    mod too_long {
        ground { O, W: (50 mm, 0) }
        link pinion { O }
        link wheel { W }
        gear mesh: pinion(O, 20) with wheel(W, 30);
        input theta = angle(pinion) over 0 rad..1e14 rad;
        assemble { theta: 0 deg }
    }

    mod one_range_of_two {
        ground { A: (-75 mm, 0), E: (75 mm, 0) }
        link rear_thigh { A, B: 150 mm }
        link rear_shin { B, C: 270 mm }
        link front_shin { D, C: 270 mm }
        link front_thigh { E, D: 150 mm }
        input rear = angle(rear_thigh) over -170 deg..-130 deg;
        input front = angle(front_thigh);
        assemble { rear: -150 deg, front: -30 deg, C: (0, -250 mm) }
    }

    mod touched_all_along_a_surface {
        ground { O }
        link upper { O, E: 3 }
        link lower { E, W: 2 }
        link hand { W, T: 1 }
        input a = angle(upper) over 0 deg..90 deg;
        input b = angle(lower) over 0 deg..90 deg;
        input c = angle(hand) over 0 deg..90 deg;
        assemble { a: 0 deg, b: 20 deg, c: 0 deg }
        require distance(O, T) within 0..6;
    }

    mod lost_in_rounding {
        ground { O }
        link arm { O, T: 1 }
        input theta = angle(arm) over 0 deg..90 deg;
        output far = 1e9 + x(T);
        require far within 999999999..1000000001;
        assemble { theta: 60 deg }
    }

    mod iterated {
        ground { O: (0, 0), G: (120 mm, -50 mm), H: (150 mm, 220 mm) }
        link crank { O, A: 15 mm }
        link push  { A, B: 112 mm }
        link plate { B, C: 98 mm, D: left(B, C, 100 mm, 100 mm) }
        link lower { G, C: 106 mm }
        link upper { H, D: 108 mm }
        input theta = angle(crank) over 0 deg..360 deg;
        assemble { theta: 0 deg, B: (110 mm, 60 mm), C: (200 mm, 20 mm), D: (190 mm, 120 mm) }
    }
}

fn main() {}
