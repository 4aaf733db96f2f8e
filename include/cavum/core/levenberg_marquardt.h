#pragma once

#include <utility>

namespace cavum {

/// What a caller makes of a trial step.
enum class Descent { go_on, stop };

/// Minimises a sum of squares, after Marquardt, "An Algorithm for Least-Squares Estimation of Nonlinear
/// Parameters" (1963). Each step solves the Gauss-Newton equations with their diagonal raised by a share, the
/// damping. That falls tenfold when a step lowers the cost, and rises tenfold for another try when it does
/// not.
///
/// `linearise(state)` gives the Hessian and the gradient of half the cost, as Eigen's types; only the lower
/// triangle is read. `moved(state, change)` gives a new state. A state has a member `cost`.
/// `judge(cost, trial_cost)` hears of every trial, and must stop a run of failures.
template <class State, class Linearise, class Moved, class Judge>
State levenberg_marquardt(State state, double damping, int most_steps, Linearise linearise, Moved moved,
                          Judge judge) {
  // This keeps a parameter that no residual depends on from making the equations singular.
  constexpr double least_diagonal = 1e-9;
  for (int step = 0; step < most_steps; ++step) {
    const auto [hessian, gradient] = linearise(state);
    for (bool better = false; !better;) {
      auto damped = hessian;
      damped.diagonal() = (1 + damping) * hessian.diagonal().array() + least_diagonal;
      const auto change = damped.llt().solve(-gradient).eval();
      if (!change.allFinite()) return state;
      State trial = moved(state, change);
      const Descent descent = judge(state.cost, trial.cost);
      better = trial.cost < state.cost;
      damping *= better ? 0.1 : 10;
      if (better) state = std::move(trial);
      if (descent == Descent::stop) return state;
    }
  }
  return state;
}

}  // namespace cavum
