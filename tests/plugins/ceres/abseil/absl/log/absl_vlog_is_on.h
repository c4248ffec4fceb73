inline int abseil_verbosity = 0;
#define ABSL_VLOG_IS_ON(level) (abseil_verbosity >= (level))
