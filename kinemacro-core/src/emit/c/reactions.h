/** What a guide exerts on its rider, apart from the effort of an input. */
typedef struct @_slide_reaction {
    @_vector force;
    /** The part across the line, positive to its left. */
    @_real normal;
    /** The part along the line, which keeps a wheel from slipping. */
    @_real traction;
    /** The couple that keeps a block from turning. */
    @_real moment;
} @_slide_reaction;

/** What teeth or a belt exert on two wheels. */
typedef struct @_gear_reaction {
    /** On the second wheel, square to the line of centres. The first takes the opposite. */
    @_vector force;
    /** On each wheel, about its own centre. */
    @_real torques[2];
} @_gear_reaction;
