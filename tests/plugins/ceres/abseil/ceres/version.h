// This folder stands in for a Ceres that logs by Abseil, which Debian 12 lacks.
#define CERES_VERSION_MAJOR 2
#define CERES_VERSION_MINOR 3
