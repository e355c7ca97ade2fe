//! Every form of the Rust around a definition. That this builds is the test.

#![no_std]
#![deny(warnings, missing_docs)]

/// Modules for a visibility to refer to.
pub mod outer {
    /// Holds the calls.
    pub mod inner {
        linkages::mechanism! {
            #[cfg(any())]
            pub mod in_crate = "../cases/dyads/trammel.mech";
            #[doc = concat!("Any ", "attribute.")]
            #[cfg_attr(all(), doc(alias = "ellipsograph"))]
            pub(crate) mod in_crate = r"../cases/dyads/trammel.mech";
            pub(super) mod r#in = r##"../cases/dyads/trammel.mech"##
            pub(in crate::outer) mod escaped = "..\x2fcases\u{2f}dyads/\
                                                trammel.mech";
            pub(self) mod private = "../cases/dyads/trammel.mech"
        }
    }

    const _: fn(f32) -> bool =
        |q| inner::r#in::position(q).is_ok() && inner::escaped::position(q).is_ok();
}

macro_rules! from_file {
    ($(#[$attribute:meta])* $visibility:vis $name:ident $path:expr) => {
        linkages::mechanism!($(#[$attribute])* $visibility mod $name = $path);
    };
}

macro_rules! twice_wrapped {
    ($scope:path, $path:literal) => {
        from_file!(pub(in $scope) scoped $path);
    };
}

macro_rules! documented {
    ($text:expr, #[$doc:meta]) => {
        linkages::mechanism! {
            pub mod inline {
                #![doc = $text]
                ground { O }
                /// Becomes a "raw" string on its way through a macro.
                #[$doc]
                link arm { O, P: 1 }
                input a = angle(arm);
                assemble { a: 0 }
            }
        }
    };
}

from_file!(#[doc = "Public."] #[allow(unused)] pub public "../cases/dyads/trammel.mech");
from_file!(without_visibility "../cases/dyads/trammel.mech");
twice_wrapped!(crate, "../cases/dyads/trammel.mech");
documented!("An \"arm\".", #[doc = r"It turns."]);

const _: fn(f32) -> bool = |q| {
    outer::inner::in_crate::position(q).is_ok()
        && without_visibility::position(q).is_ok()
        && scoped::position(q).is_ok()
};
