static inline const char *@_status_text(@_status status)
{
    switch (status) {
    case $_OK: return "ok";
    case $_UNREACHABLE: return "out of reach";
    case $_SINGULAR: return "singular pose";
    case $_NOT_FINITE: return "argument not finite or too large";
    case $_NO_CONVERGENCE: return "no convergence";
    case $_INVALID_PARAM: return "invalid parameter";
    case $_INDETERMINATE: return "statically indeterminate";
    case $_NOT_READY: return "state not solved or model not built";
    case $_OTHER_ASSEMBLY: return "inputs would give another pose; see `as drivers`";
    case $_BEYOND_LIMIT: return "beyond a limit";
    case $_TOO_FAR: return "too far to follow in one call";
    default: return "unknown status";
    }
}

static inline @_real @_angle(const @_link *link)
{
    const @_real half_turn = 3.141592653589793@f;
    const @_real angle = atan2@f(link->x_axis.y, link->x_axis.x);
    return angle <= -half_turn ? half_turn : angle;
}

static inline @_status @_fail(@_fault *fault, @_status status, const char *name, const char *detail)
{
    if (fault) {
        fault->name = name;
        fault->detail = detail;
    }
    return status;
}

static inline @_vector @_xy(@_real x, @_real y)
{
    const @_vector vector = {x, y};
    return vector;
}

/* Unlike fmin and fmax, these keep a NaN in b. */
static inline @_real @_min(@_real a, @_real b) { return a < b ? a : b; }
static inline @_real @_max(@_real a, @_real b) { return a > b ? a : b; }

/* The row of a table, truncated and clamped. NaN gives the first. */
static inline int @_row(@_real row, int last)
{
    return row > 0 ? (row < (@_real)last ? (int)row : last) : 0;
}
