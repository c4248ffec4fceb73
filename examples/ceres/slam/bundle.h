// Cameras that see points, as in "Bundle Adjustment in the Large".
#ifndef PROXMESH_EXAMPLES_CERES_SLAM_BUNDLE_H_
#define PROXMESH_EXAMPLES_CERES_SLAM_BUNDLE_H_

#include <array>
#include <string>
#include <vector>

#include "ceres/problem.h"

namespace slam {

struct Bundle {
  // A rotation vector, a translation, a focal length and two of distortion.
  using Camera = std::array<double, 9>;
  using Point = std::array<double, 3>;

  struct Sighting {
    int camera;
    int point;
    double pixel[2];
  };

  // The usual Ceres program. Nothing fixes the frame or the scale.
  ceres::Problem MakeProblem();

  std::vector<Camera> cameras;
  std::vector<Point> points;
  std::vector<Sighting> sightings;
};

// Throws std::runtime_error.
Bundle ReadBal(const std::string& path);

// Cameras around a cloud of points, each of which four of them see, with half a
// pixel of noise and a rough start.
Bundle PhotographCloud(int num_cameras, int num_points);

}  // namespace slam

#endif  // PROXMESH_EXAMPLES_CERES_SLAM_BUNDLE_H_
