/* Makes the calls of script.h. Each prints `ok`, the fraction of its way and its readings, or else
   its error and the joint at fault. */
#include <stdio.h>

#include "m.h"

#define MOST_INPUTS 3
#define VECTOR(vector) printf(" %.17g %.17g", (double)(vector).x, (double)(vector).y);
#define SCALAR(value) printf(" %.17g 0", (double)(value));

struct call {
    enum { Plain, Near, Toward } function;
    int has_rates;
    float q[MOST_INPUTS], qd[MOST_INPUTS], qdd[MOST_INPUTS];
};

#include "script.h"

static STATE last, state;
static m_fault fault;

static m_status make(const struct call *call, float *fraction) {
#define Q ARGUMENT(call->q)
#define RATES ARGUMENT(call->qd), ARGUMENT(call->qdd)
    switch (call->function) {
    case Plain:
        return call->has_rates ? CALL(acceleration, Q, RATES, &state, &fault)
                               : CALL(position, Q, &state, &fault);
    case Near:
        return call->has_rates ? CALL(acceleration_near, Q, RATES, &last, &state, &fault)
                               : CALL(position_near, Q, &last, &state, &fault);
    default:
        return CALL(position_toward, Q, &last, &state, fraction, &fault);
    }
}

int main(void) {
    if (BUILD != M_OK) {
        fprintf(stderr, "the model is refused because of %s\n", fault.name);
        return 1;
    }
    for (size_t index = 0; index < sizeof calls / sizeof *calls; index++) {
        float fraction = 1;
        m_status status = make(&calls[index], &fraction);
        if (status == M_BEYOND_LIMIT) {
            printf("beyond_limit %s", fault.name);
        } else if (status != M_OK) {
            printf("status_%d %s", (int)status, fault.name);
        } else {
            last = state;
            printf("ok %.17g", (double)fraction);
            if (calls[index].has_rates) {
                SHOW_EVERYTHING
            } else {
                SHOW_POSITIONS
            }
        }
        puts("");
    }
    return 0;
}
