// Families from robotics and vision.
#ifndef PROXMESH_TESTS_CORPUS_GEOMETRY_H_
#define PROXMESH_TESTS_CORPUS_GEOMETRY_H_

#include <memory>

#include "tests/corpus/fit.h"

namespace corpus {

// An image's shift. Values are bilinear and slopes are central differences, so
// the two disagree a little.
inline void Tracker(Fit& fit) {
  constexpr int kSide = 64;
  const auto scene = [](double x, double y) {
    return 100 + 40 * std::sin(0.35 * x + 0.1 * y) +
           40 * std::cos(0.4 * y - 0.12 * x);
  };
  const auto image = std::make_shared<Numbers>();
  for (int y = 0; y < kSide; ++y) {
    for (int x = 0; x < kSide; ++x)
      image->push_back(std::round(scene(x, y) + 2 * fit.Normal()));
  }
  const auto at = [image](double x, double y) {
    const double right = std::modf(std::clamp(x, 0.0, kSide - 2.0), &x);
    const double down = std::modf(std::clamp(y, 0.0, kSide - 2.0), &y);
    const double* p = &(*image)[static_cast<size_t>(kSide * y + x)];
    return (1 - down) * ((1 - right) * p[0] + right * p[1]) +
           down * ((1 - right) * p[kSide] + right * p[kSide + 1]);
  };
  const double east = fit.Uniform(-1.5, 1.5), south = fit.Uniform(-1.5, 1.5);
  fit.x = {0, 0};
  fit.slack = 1e-3;
  for (int k = 0; k < 200; ++k) {
    const double x = fit.Uniform(12, 50), y = fit.Uniform(12, 50);
    const double seen = scene(x + east, y + south) + 2 * fit.Normal();
    fit.Add([=](const Dual* shift) {
      const double u = x + shift[0].a, v = y + shift[1].a;
      Dual residual(at(u, v) - seen);
      residual.v[0] = (at(u + 1, v) - at(u - 1, v)) / 2;
      residual.v[1] = (at(u, v + 1) - at(u, v - 1)) / 2;
      return residual;
    });
  }
}

// The least cost of SpeedLimits, by coordinate ascent on its dual. The pull on
// link k is its multiplier, and moves the positions at its ends.
inline double LeastCostOfSpeeds(Numbers position, double stiffness) {
  const double give = 1 / (stiffness * stiffness), both = 8 + give;
  const Numbers seen = position;
  Numbers pull(seen.size());
  for (double change = 1; change > 1e-12;) {
    change = 0;
    for (size_t k = 1; k < seen.size(); ++k) {
      const double speed = position[k] - position[k - 1] + 8 * pull[k];
      const double more =
          (speed - std::clamp(speed, 0.0, 2.0)) / both - pull[k];
      pull[k] += more;
      position[k] -= 4 * more;
      position[k - 1] += 4 * more;
      change = std::max(change, std::abs(more));
    }
  }
  double cost = 0;
  for (size_t k = 0; k < seen.size(); ++k)
    cost +=
        std::pow(position[k] - seen[k], 2) / 8 + give * pull[k] * pull[k] / 2;
  return cost;
}

// Shared positions, and private speeds in [0, 2]: a convex quadratic.
inline void SpeedLimits(Fit& fit) {
  if (fit.for_ceres) return;  // It is weak on bounds.
  const int n = fit.run % 2 == 0 ? 100 : 30;
  const double stiffness = std::pow(10, 2 - fit.run % 3);
  fit.x.assign(2 * n, 0);
  fit.options.num_agents = 2;
  Numbers seen(n);
  for (int k = 0; k < n; ++k) {
    seen[k] = 1.8 * k + 20 * std::sin(0.05 * k) + 1.5 * fit.Normal();
    fit.AddOn({k}, [y = seen[k]](const Dual* p) { return 0.5 * (p[0] - y); });
    if (k == 0) continue;
    fit.AddOn({k - 1, k, n + k},
              [=](const Dual* p) { return stiffness * (p[1] - p[0] - p[2]); });
    double* speed = &fit.x[n + k];
    fit.problem.SetParameterLowerBound(speed, 0, 0);
    fit.problem.SetParameterUpperBound(speed, 0, 2);
    fit.options.parameter_blocks.AddPrivate(
        2 * k / n, "speed " + std::to_string(k), speed, 1);
  }
  fit.is_right = [=](const proxmesh::CeresSummary& summary) {
    return summary.termination_type == ceres::CONVERGENCE &&
           summary.final_cost <=
               (1 + 1e-6) * LeastCostOfSpeeds(seen, stiffness);
  };
}

// A car's track from noisy fixes: shared positions, and a private speed in
// [0, 2] and heading for each second.
inline void BoundedDrive(Fit& fit) {
  if (fit.for_ceres) return;
  constexpr int kSeconds = 25;
  fit.x.assign(4 * kSeconds, 0);
  fit.options.num_agents = 2;
  const double stiffness = fit.run % 2 == 0 ? 3 : 30;
  double place[] = {0, 0};
  for (int k = 0; k < kSeconds; ++k) {
    const int speed = 4 * k + 2, heading = 4 * k + 3;
    fit.x[speed] = 1;
    for (const int j : {0, 1}) {
      place[j] +=
          (1.7 + 0.6 * std::sin(0.5 * k)) * std::cos(0.05 * k - j * M_PI / 2);
      const double seen = fit.x[4 * k + j] = place[j] + 0.2 * fit.Normal();
      fit.AddOn({4 * k + j}, [=](const Dual* p) { return p[0] - seen; });
      if (k == 0) continue;
      fit.AddOn({4 * k - 4 + j, 4 * k + j, speed, heading}, [=](const Dual* p) {
        return stiffness * (p[1] - p[0] - p[2] * cos(p[3] - j * M_PI / 2));
      });
    }
    if (k == 0) continue;
    fit.problem.SetParameterLowerBound(&fit.x[speed], 0, 0);
    fit.problem.SetParameterUpperBound(&fit.x[speed], 0, 2);
    for (const int j : {speed, heading}) {
      fit.options.parameter_blocks.AddPrivate(2 * k / kSeconds,
                                              std::to_string(j), &fit.x[j], 1);
    }
  }
  // By Ceres's gradient, no coordinate can move downhill.
  fit.is_right = [&fit](const proxmesh::CeresSummary& summary) {
    ceres::Problem::EvaluateOptions all;
    fit.problem.GetParameterBlocks(&all.parameter_blocks);
    Numbers slopes;
    fit.problem.Evaluate(all, nullptr, nullptr, &slopes, nullptr);
    for (size_t j = 0; j < slopes.size(); ++j) {
      const double* x = all.parameter_blocks[j];
      const double moved =
          std::clamp(*x - slopes[j], fit.problem.GetParameterLowerBound(x, 0),
                     fit.problem.GetParameterUpperBound(x, 0));
      if (std::abs(moved - *x) > 1e-4) return false;
    }
    return summary.termination_type == ceres::CONVERGENCE;
  };
}

// Soft limits on the gaps in a convoy, which all end slack. So the columns of
// cars that no fix places vanish, and rightly.
inline void SlackLimits(Fit& fit) {
  fit.x.assign(8, 0);
  for (int k = 0; k < 8; ++k) {
    fit.x[k] = fit.Normal();
    const double seen = 5 * k + fit.Normal();
    for (const double miss : {-0.1, 0.1}) {
      if (k % 2 == 0)
        fit.AddOn({k}, [=](const Dual* p) { return p[0] - seen + miss; });
    }
    if (k == 0) continue;
    fit.AddOn({k - 1, k}, [](const Dual* p) {
      return p[1].a - p[0].a < 1 ? 3.0 * (p[0] + 1.0 - p[1]) : Dual(0);
    });
  }
}

// The arm ends stretched out, where its Jacobian is singular.
inline void ArmOutOfReach(Fit& fit) {
  const double radius = fit.Uniform(2.5, 6), bearing = fit.Uniform(-3, 3);
  fit.x = {fit.Uniform(-3, 3), fit.Uniform(-3, 3), fit.Uniform(-3, 3)};
  for (const double phase : {0.0, M_PI / 2}) {
    fit.Add([=](const Dual* p) {
      return cos(p[0] - phase) + 0.8 * cos(p[0] + p[1] - phase) +
             0.5 * cos(p[0] + p[1] + p[2] - phase) -
             radius * std::cos(bearing - phase);
    });
  }
}

// Ranges from a place among beacons in one line or plane. Noise often leaves no
// height to fit, and its column then vanishes at the optimum.
inline void FlatBeacons(Fit& fit) {
  fit.x = {0, 1, 2};
  for (int k = 0; k < 6; ++k) {
    const double east = 10 * fit.Normal();
    const double north = fit.run % 2 * 10 * fit.Normal();
    const double range =
        std::abs(std::hypot(east - 1, north) + 0.1 * fit.Normal());
    fit.Add([=](const Dual* p) {
      return hypot(p[0] - east, p[1] - north, p[2]) - range;
    });
  }
}

// A circle through an arc, in a map's coordinates or near the origin.
inline void SurveyedArc(Fit& fit) {
  const double east = fit.run % 2 * 5e5, north = fit.run % 2 * 4e6;
  fit.x = {east + 15 * fit.Normal(), north + 15 * fit.Normal(), 10};
  for (int k = 0; k < 20; ++k) {
    const double bearing = fit.Uniform(0, 2), radius = 50 + 0.3 * fit.Normal();
    fit.Add([=](const Dual* p) {
      return hypot(east + radius * std::cos(bearing) - p[0],
                   north + radius * std::sin(bearing) - p[1]) -
             p[2];
    });
  }
}

// Kept aside: a homography between two images, from the identity.
inline void Homography(Fit& fit) {
  const auto map = [](const Dual* h, int row, double x, double y) {
    return (h[3 * row] * x + h[3 * row + 1] * y + h[3 * row + 2]) /
           (h[6] * x + h[7] * y + 1.0);
  };
  fit.x = {1, 0, 0, 0, 1, 0, 0, 0};
  const Numbers spreads = {0.2, 0.2, 80, 0.2, 0.2, 80, 2e-4, 2e-4};
  std::vector<Dual> truth(8);
  for (int j = 0; j < 8; ++j) truth[j].a = fit.x[j] + spreads[j] * fit.Normal();
  for (int k = 0; k < 15; ++k) {
    const double x = fit.Uniform(0, 640), y = fit.Uniform(0, 480);
    for (const int row : {0, 1}) {
      const double seen = map(truth.data(), row, x, y).a + fit.Normal();
      fit.Add([=](const Dual* h) { return map(h, row, x, y) - seen; });
    }
  }
}

}  // namespace corpus

#endif  // PROXMESH_TESTS_CORPUS_GEOMETRY_H_
