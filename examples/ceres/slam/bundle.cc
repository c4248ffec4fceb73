#include "slam/bundle.h"

#include <cmath>
#include <random>

#include "ceres/autodiff_cost_function.h"
#include "ceres/rotation.h"
#include "slam/words.h"

namespace slam {
namespace {

struct PixelError {
  template <typename T>
  bool operator()(const T* camera, const T* point, T* residuals) const {
    T turned[3];
    ceres::AngleAxisRotatePoint(camera, point, turned);
    // A camera looks down its negative z axis.
    const T depth = -(turned[2] + camera[5]);
    const T u = (turned[0] + camera[3]) / depth;
    const T v = (turned[1] + camera[4]) / depth;
    const T spread = u * u + v * v;
    const T zoom =
        camera[6] * (1.0 + spread * (camera[7] + spread * camera[8]));
    residuals[0] = zoom * u - x;
    residuals[1] = zoom * v - y;
    return true;
  }

  double x;
  double y;
};

}  // namespace

ceres::Problem Bundle::MakeProblem() {
  ceres::Problem problem;
  for (Point& point : points) problem.AddParameterBlock(point.data(), 3);
  for (const auto& [camera, point, pixel] : sightings) {
    problem.AddResidualBlock(
        new ceres::AutoDiffCostFunction<PixelError, 2, 9, 3>(
            new PixelError{pixel[0], pixel[1]}),
        nullptr, cameras[camera].data(), points[point].data());
  }
  return problem;
}

Bundle ReadBal(const std::string& path) {
  Words words(path);
  const auto next = [&]() -> Words& {
    if (words.AtLineEnd() && !words.NextLine()) {
      words.Fail("the file ends too soon");
    }
    return words;
  };
  const auto below = [&](int end, const std::string& what) {
    const int number = next().Number<int>();
    if (number >= 0 && number < end) return number;
    words.Fail(what + " is " + std::to_string(number) +
               ", but must be from 0 to " + std::to_string(end - 1));
  };
  const int num_cameras = below(INT32_MAX, "the number of cameras");
  const int num_points = below(INT32_MAX, "the number of points");
  const int num_sightings = below(INT32_MAX, "the number of observations");
  Bundle bundle;
  for (int k = 0; k < num_sightings; ++k) {
    bundle.sightings.push_back({below(num_cameras, "the camera"),
                                below(num_points, "the point"),
                                {words.Number(), words.Number()}});
  }
  for (int k = 0; k < num_cameras; ++k) {
    for (double& entry : bundle.cameras.emplace_back()) entry = next().Number();
  }
  for (int k = 0; k < num_points; ++k) {
    for (double& entry : bundle.points.emplace_back()) entry = next().Number();
  }
  if (!words.AtLineEnd() || words.NextLine()) {
    words.Fail("the file has more than its first line says");
  }
  return bundle;
}

Bundle PhotographCloud(int num_cameras, int num_points) {
  std::mt19937 random(1);
  std::normal_distribution<double> normal;
  Bundle bundle;
  for (int k = 0; k < num_cameras; ++k) {
    const double turn = 3.0 * k / num_cameras;
    bundle.cameras.push_back({0.3 * (k % 3), turn, 0, 0, 0, -8, 800, 0, 0});
  }
  for (int point = 0; point < num_points; ++point) {
    bundle.points.push_back({normal(random), normal(random), normal(random)});
    for (const int ahead : {0, 1, 3, 7}) {
      const int camera = (point + ahead) % num_cameras;
      Bundle::Sighting seen = {camera, point, {}};
      PixelError{normal(random) / 2, normal(random) / 2}(
          bundle.cameras[camera].data(), bundle.points[point].data(),
          seen.pixel);
      bundle.sightings.push_back(seen);
    }
    for (double& entry : bundle.points.back()) entry += 0.1 * normal(random);
  }
  for (Bundle::Camera& camera : bundle.cameras) {
    for (int j = 0; j < 6; ++j) camera[j] += 0.02 * normal(random);
  }
  return bundle;
}

}  // namespace slam
