#include <sstream>

inline std::ostringstream abseil_log;
#define ABSL_LOG(severity) abseil_log << "[" #severity "]"
