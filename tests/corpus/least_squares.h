// The generated families of least-squares problems.
#ifndef PROXMESH_TESTS_CORPUS_LEAST_SQUARES_H_
#define PROXMESH_TESTS_CORPUS_LEAST_SQUARES_H_

#include "tests/corpus/classics.h"
#include "tests/corpus/curves.h"
#include "tests/corpus/geometry.h"

namespace corpus {

inline constexpr Family kFamilies[] = {
    {"classics", 52, Classics},
    {"tiny_amplitude", 40, TinyAmplitude},
    {"zero_start", 20, ZeroStart},
    {"wild_units", 20, WildUnits},
    {"bounded_decay", 15, BoundedDecay},
    {"two_decays", 30, TwoDecays},
    {"outliers", 30, Outliers},
    {"single_precision", 30, SinglePrecision},
    {"wrong_jacobian", 20, WrongJacobian},
    {"tracker", 30, Tracker},
    {"speed_limits", 12, SpeedLimits},
    {"bounded_drive", 10, BoundedDrive},
    {"slack_limits", 20, SlackLimits},
    {"arm_out_of_reach", 40, ArmOutOfReach},
    {"flat_beacons", 40, FlatBeacons},
    {"surveyed_arc", 30, SurveyedArc},
    {"dose_response", 30, DoseResponse},
    {"spectral_lines", 30, SpectralLines},
    {"ringing_down", 30, RingingDown},
    {"homography", 20, Homography}};

}  // namespace corpus

#endif  // PROXMESH_TESTS_CORPUS_LEAST_SQUARES_H_
