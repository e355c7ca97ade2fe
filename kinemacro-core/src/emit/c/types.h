typedef @real @_real;

typedef enum @_status {
    $_OK = 0,
    /** The links cannot be put together at these inputs. */
    $_UNREACHABLE = 1,
    /** A dead centre, or another pose where the inputs do not determine what was asked. */
    $_SINGULAR = 2,
    /** An argument is NaN, infinite or too large. */
    $_NOT_FINITE = 3,
    /** The iteration for a group that has no closed form did not settle. */
    $_NO_CONVERGENCE = 4,
    /** The parameters describe a mechanism that cannot be built. */
    $_INVALID_PARAM = 5,
    /** Rigid links do not fix how the joints share a load. */
    $_INDETERMINATE = 6,
    /** The state is not solved to the order needed, or the model is not built. */
    $_NOT_READY = 7,
    /** The inputs that an inverse finds would give another pose. */
    $_OTHER_ASSEMBLY = 8,
    /** An input or output is beyond its limit. */
    $_BEYOND_LIMIT = 9,
    /** The way is too long to follow in one call; take it in steps with the _near functions. */
    $_TOO_FAR = 10
} @_status;

/** The cause of a failure. Both strings are static. */
typedef struct @_fault {
    /** The joint, input, load or parameters at fault, as the definition names them. */
    const char *name;
    /** The links that are solved with the joint, or the condition to meet. May be empty. */
    const char *detail;
} @_fault;

typedef struct @_vector {
    @_real x, y;
} @_vector;

/** The motion of a point, in the world's frame. */
typedef struct @_point {
    @_vector position, velocity, acceleration;
} @_point;

/** The motion of a link. */
typedef struct @_link {
    /** The origin of its frame. */
    @_point origin;
    /** The cosine and sine of its angle. */
    @_vector x_axis;
    @_real angular_velocity, angular_acceleration;
} @_link;

/** The motion along a guide. */
typedef struct @_slide {
    /** The direction of the line in the world. */
    @_vector axis;
    /** Relative to the guide. */
    @_real travel, velocity, acceleration;
    /** The Coriolis component of acceleration. */
    @_vector coriolis;
} @_slide;

/** An input or an output. */
typedef struct @_coordinate {
    @_real value, velocity, acceleration;
} @_coordinate;

/** A few words for a status. */
static inline const char *@_status_text(@_status status);

/** The angle of a link's x-axis, in (-pi, pi]. */
static inline @_real @_angle(const @_link *link);
