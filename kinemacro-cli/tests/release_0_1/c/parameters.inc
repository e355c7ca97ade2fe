leg_params params = leg_default_params();
leg_model model;
leg_fault fault;
params.thigh = 0.148f;
if (leg_build(&params, &model, &fault) != LEG_OK) printf("%s: %s\n", fault.name, fault.detail);
