// Families of curve fits.
#ifndef PROXMESH_TESTS_CORPUS_CURVES_H_
#define PROXMESH_TESTS_CORPUS_CURVES_H_

#include "tests/corpus/fit.h"

namespace corpus {

// Of 3 exp(-0.8 t) + 1. `model(p, t)` predicts.
template <typename Model>
void AddDecay(Fit& fit, const Model& model) {
  for (int k = 0; k < 60; ++k) {
    const double t = 0.1 * k;
    const double y = 3 * std::exp(-0.8 * t) + 1 + 0.05 * fit.Normal();
    fit.Add([=](const Dual* p) { return model(p, t) - y; });
  }
}

inline Dual Decay(const Dual* p, double t) {
  return p[0] * exp(p[1] * t) + p[2];
}

// The rate has hardly any effect at the start.
inline void TinyAmplitude(Fit& fit) {
  fit.x = {std::pow(10, fit.Uniform(-9, -3)), fit.Uniform(-0.7, -0.3), 1};
  AddDecay(fit, Decay);
}

// Here it has none.
inline void ZeroStart(Fit& fit) {
  fit.x = {0, fit.run % 2 == 0 ? fit.Uniform(-2, -0.1) : -1, 0};
  AddDecay(fit, Decay);
}

inline void WildUnits(Fit& fit) {
  Numbers units(4);
  for (double& unit : units) unit = std::pow(10, fit.Uniform(-8, 8));
  fit.x = {units[0], -0.3 * units[1], 0};
  AddDecay(fit, [=](const Dual* p, double t) {
    const Dual plain[] = {p[0] / units[0], p[1] / units[1], p[2] / units[2]};
    return Decay(plain, t);
  });
}

inline void BoundedDecay(Fit& fit) {
  fit.x = {1, -0.3, 0};
  const int j = fit.run % 3;
  const double bound = Numbers{2.5, -0.6, 0.8}[j];
  // The bound is active, so Ceres gets it as a constant.
  AddDecay(fit, [=, held = fit.for_ceres](const Dual* p, double t) {
    Dual q[] = {p[0], p[1], p[2]};
    if (held) q[j] = Dual(bound);
    return Decay(q, t);
  });
  if (fit.for_ceres) return;
  fit.problem.SetParameterUpperBound(fit.x.data(), j, j == 1 ? 0 : bound);
  if (j == 1) fit.problem.SetParameterLowerBound(fit.x.data(), j, bound);
}

inline void TwoDecays(Fit& fit) {
  const double slow = fit.Uniform(0.2, 0.6), fast = fit.Uniform(2, 6);
  fit.x = {fit.Uniform(0.3, 5), fit.Uniform(0.05, 1), fit.Uniform(0.3, 5),
           fit.Uniform(1.5, 10)};
  for (int k = 0; k < 50; ++k) {
    const double t = 0.1 * k;
    const double y =
        2 * std::exp(-slow * t) + std::exp(-fast * t) + 0.01 * fit.Normal();
    fit.Add([=](const Dual* p) {
      return p[0] * exp(-p[1] * t) + p[2] * exp(-p[3] * t) - y;
    });
  }
}

inline void Outliers(Fit& fit) {
  fit.x = {2, -0.4, 0.5};
  for (int k = 0; k < 60; ++k) {
    const double t = 0.1 * k;
    const double y =
        3 * std::exp(-0.8 * t) + 1 + (k % 5 == 2 ? 5 : 0.05) * fit.Normal();
    ceres::LossFunction* loss = nullptr;
    if (fit.run % 3 == 0) loss = new ceres::HuberLoss(0.05);
    if (fit.run % 3 == 1) loss = new ceres::CauchyLoss(0.1);
    if (fit.run % 3 == 2) loss = new ceres::TukeyLoss(1);
    fit.Add([=](const Dual* p) { return Decay(p, t) - y; }, loss);
  }
}

// Parameters, values and slopes are all rounded to float32.
inline void SinglePrecision(Fit& fit) {
  const auto rounded = [](Dual value) {
    value.a = static_cast<float>(value.a);
    for (double& slope : value.v) slope = static_cast<float>(slope);
    return value;
  };
  fit.x = {1, 0};
  fit.slack = 1e-3;
  for (int k = 0; k < 50; ++k) {
    const double t = 0.1 * k;
    const double y =
        2 * std::exp(0.3 * t) + std::pow(0.1, 1 + fit.run % 3) * fit.Normal();
    fit.Add([=](const Dual* p) {
      return rounded(rounded(p[0]) * rounded(exp(rounded(p[1]) * t))) - y;
    });
  }
}

// The rate's slopes have the wrong sign, or the wrong power of t.
inline void WrongJacobian(Fit& fit) {
  fit.x = {fit.Uniform(1, 2), fit.Uniform(-0.3, -0.1), 0};
  AddDecay(fit, [sign = fit.run % 2 == 0](const Dual* p, double t) {
    Dual value = Decay(p, t);
    value.v[1] *= sign ? -1 : -t;
    return value;
  });
  fit.is_right = [](const proxmesh::CeresSummary& summary) {
    // The noise alone leaves a cost of about 0.075.
    return summary.status == proxmesh::Status::kSearchFailed ||
           summary.final_cost < 0.15;
  };
}

// The last three were kept aside while the minimizer's rules were chosen.

inline void DoseResponse(Fit& fit) {
  const double middle = fit.Uniform(-8, -5), slope = fit.Uniform(0.6, 2);
  fit.x = {0, 50, fit.Uniform(-9, -4), 1};
  const auto response = [](const Dual* p, double log_dose) {
    return p[0] + (p[1] - p[0]) / (1.0 + exp(2.3 * p[3] * (p[2] - log_dose)));
  };
  const Dual truth[] = {Dual(5), Dual(100), Dual(middle), Dual(slope)};
  for (int k = 0; k < 29; ++k) {
    const double log_dose = -10 + 0.25 * k;
    const double y = response(truth, log_dose).a + 3 * fit.Normal();
    fit.Add([=](const Dual* p) { return response(p, log_dose) - y; });
  }
}

inline void SpectralLines(Fit& fit) {
  const auto spectrum = [](const Dual* p, double frequency) {
    Dual y = p[6];
    for (const Dual* line : {p, p + 3}) {
      const Dual distance = (frequency - line[1]) / line[2];
      y += line[0] / (1.0 + distance * distance);
    }
    return y;
  };
  const Dual truth[] = {Dual(900),  Dual(1580), Dual(12), Dual(400),
                        Dual(1620), Dual(8),    Dual(50)};
  fit.x = {500, 1580 + 6 * fit.Normal(), 10, 500, 1620 + 6 * fit.Normal(), 10,
           0};
  for (int k = 0; k < 80; ++k) {
    const double frequency = 1520 + 2 * k;
    const double y = spectrum(truth, frequency).a + 10 * fit.Normal();
    fit.Add([=](const Dual* p) { return spectrum(p, frequency) - y; });
  }
}

inline void RingingDown(Fit& fit) {
  const double phase = fit.Uniform(-1, 1);
  fit.x = {std::pow(10, fit.Uniform(-4, -2)), 100, 6000 + 80 * fit.Normal(), 0};
  for (int k = 0; k < 100; ++k) {
    const double t = 1e-4 * k;
    const double y = 2e-3 * std::exp(-300 * t) * std::cos(6000 * t + phase) +
                     5e-5 * fit.Normal();
    fit.Add([=](const Dual* p) {
      return p[0] * exp(-p[1] * t) * cos(p[2] * t + p[3]) - y;
    });
  }
}

}  // namespace corpus

#endif  // PROXMESH_TESTS_CORPUS_CURVES_H_
