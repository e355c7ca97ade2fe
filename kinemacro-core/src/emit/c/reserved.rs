//! The names that C, C++ and their usual headers keep for themselves.

use crate::emit::names::lists;

const KEYWORDS: &str = "alignas alignof and and_eq asm auto bitand bitor bool break case catch \
    char char8_t char16_t char32_t class co_await co_return co_yield compl concept const const_cast \
    consteval constexpr constinit continue contract_assert decltype default defined delete do double \
    dynamic_cast else enum explicit export extern false final float for friend goto if inline int \
    long mutable namespace new noexcept not not_eq nullptr operator or or_eq override private \
    protected public register reinterpret_cast requires restrict return short signed sizeof static \
    static_assert static_cast struct switch template this thread_local throw true try typedef typeid \
    typename typeof typeof_unqual union unsigned using virtual void volatile wchar_t while xor xor_eq";

/// Macros without arguments. One with arguments leaves a member of the same name alone.
const MACROS: &str = "I NAN INFINITY HUGE HUGE_VAL HUGE_VALF HUGE_VALL MAXFLOAT PI NULL EOF WEOF \
    BUFSIZ EDOM ERANGE EILSEQ NDEBUG CHAR_BIT CLOCKS_PER_SEC DOMAIN SING OVERFLOW UNDERFLOW TLOSS \
    PLOSS M_E M_LOG2E M_LOG10E M_LN2 M_LN10 M_PI M_PI_2 M_PI_4 M_1_PI M_2_PI M_2_SQRTPI M_SQRT2 \
    M_SQRT1_2 complex imaginary noreturn errno math_errhandling stdin stdout stderr linux unix i386";

/// How the families of standard macros start.
const FAMILIES: [&str; 8] = ["FP_", "FE_", "FLT_", "DBL_", "LDBL_", "INT_", "SEEK_", "EXIT_"];

/// What generated functions call or take, and what <math.h> declares as a variable.
const IN_FUNCTIONS: &str = "q qd qdd terms seed kept loads efforts dt state_matrix input_matrix params model state fault pass result \
    mode way done next arrival remembered stop fraction is_followed at cos_sin unit unused \
    sin cos sqrt fabs round atan2 sinf cosf sqrtf fabsf roundf atan2f signgam std";

/// Whether a member of a structure cannot have this name. With an underscore at its end, it can.
pub(super) fn as_member(name: &str) -> bool {
    let is_in_family = FAMILIES.iter().any(|start| name.starts_with(start))
        && !name.ends_with('_')
        && !name.bytes().any(|byte| byte.is_ascii_lowercase());
    is_in_family || lists(KEYWORDS, name) || lists(MACROS, name)
}

/// Whether a variable of a generated function cannot have this name.
pub(super) fn as_variable(name: &str) -> bool {
    as_member(name) || lists(IN_FUNCTIONS, name) || name.ends_with("_t")
}
