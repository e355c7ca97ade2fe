kinemacro::mechanism! {
    mod syntax {
        lnik crank { A, B: 40 mm }
        weld s: A to B;
        link rod { A B: 40 mm }
        const a = 40 mm
        const b = 40 mn;
        const c = 40degrees;
        const d = 4,5 cm;
        const e = 2 ^ 3;
        const f = 1e999;
        #[cfg(test)]
        const g = 1;
        slide s: block on ground along A;
    }
}

fn main() {}
