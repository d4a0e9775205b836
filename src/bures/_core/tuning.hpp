// The constants that choose among methods, each with its reason. They affect speed, and how
// accurate the matrix is when the bounds meet. No bound depends on them for its truth. Those that
// only fit loops to registers and caches are in algebra/, and Python's are in _tuning.py.
//
// A "gain", here or beside a mechanism, is the most by which switching it off slows a call like
// those of the benchmark's sweeps. What gains under 20% is deleted.
#pragma once

#include "algebra/numbers.hpp"

namespace bures::tuning {

// --- Badly scaled input ---

// A feature below this share of the largest is in small units. Products of two such scales leave
// LAPACK 12 digits, and smaller ones need Jacobi's sweeps.
constexpr double graded_ratio = 1e-2;
// In a step's length, a row below this share of the largest counts as if it had this share.
constexpr double least_row_share = 0.1;
// If the scales of two features have a smaller cosine across the matrices of a stack, then the
// iteration can leave their covariance fewer than six digits.
constexpr double weak_coupling = 1e-2;
// If a variance is below this share of the largest, defects are judged at each feature's own scale.
constexpr double own_units_ratio = 1e-2;
// From this size on, such features are sorted before factoring. Gain: 2 to 5 times, for a distance.
constexpr Index least_sorted = 12;
// Beside a negative variance, a larger defect at that scale shows noise of one size in all entries.
constexpr double plain_noise = 1e-3;

// --- Mixing and stopping ---

// A longer memory saves few steps, and costs a vector's work for each.
constexpr Index anderson_memory = 8;
// The estimated error of the point must be below this multiple of tol, which gives seven digits.
constexpr double step_tolerance = 100;
// The estimate rests on a few directions, so it is multiplied by this, and capped before that.
constexpr double error_safety = 8, most_amplification = 300;
// After so many steps the step tolerance starts to grow, because a flat optimum never meets it.
constexpr Index strict_steps = 20;
// A step this short changes the value only in its twelfth digit.
constexpr double negligible_step = 1e-6;
// A value that may fall short by more than this share is worth one more, exact, decomposition.
constexpr double negligible_value_error = 1e-10;
// Newton's method does not see small features, so plain steps follow while they move by this much.
constexpr double scaled_step_tolerance = 1e-4;

// --- Changing to Newton's method ---

// Nearly all problems end before the first review of their rate, and never pay for one.
constexpr Index first_review = 32, review_every = 16;
// After so many steps the predicted rate has proved wrong, and the steps taken count fourfold.
constexpr Index overdue_steps = 112;
// Newton's method takes 10 to 20 steps. One that takes this many has met round-off.
constexpr Index most_newton_steps = 60;
// A larger system than this would take over 256 MB, and is left to conjugate gradients.
constexpr double most_system_entries = 1 << 25;
// Conjugate gradients stop at these residuals. The predictor only chooses the corrector's target.
constexpr double predictor_accuracy = 0.1, corrector_accuracy = 1e-3;
// They take about this many products in a Newton step, and give up after the second number.
constexpr Index usual_products = 125, most_products = 500;

// --- Kernels ---

// The forcing term of inexact iterations: the error of a step, as a share of the last move.
// Gain: 1.4 times.
constexpr double forcing = 1e-2;
// The rotated factor is recomputed from the input this often, so that round-off cannot pile up.
constexpr Index reload_every = 32;
// From this size on, the first step moves too far for refinement to follow, and is made roughly.
constexpr Index least_guessed = 160;
// Below these ranks, a decomposition costs no more than refinement, or than the scaled root.
constexpr Index least_refined = 6, least_scaled_root = 24;
// Jacobi's sweeps converge fast on features in different units, and there win up to this rank.
constexpr Index least_graded_root = 48;
// Below this many doubles in a row, converting to single precision costs what it saves.
constexpr Index least_single = 48;
// Refinement keeps an old decomposition until the point has moved this far, or for so many steps.
// Past either, its own error sets the pace.
constexpr double most_refined_move = 0.06;
constexpr Index most_refined_steps = 20;
// The scaled root's iteration gains a digit in one or two products. More than this many cost as
// much as a decomposition.
constexpr int most_root_rounds = 8;
// If it took this many, and the point now moves little, a rotation by eigenvectors repays itself.
constexpr int slow_root_rounds = 3;
constexpr double settled_move = 0.02;

// --- Smooth entropies ---

// Newton's method costs about this many plain steps, and gives up after the second number.
constexpr double smooth_finishing_cost = 120;
constexpr Index most_smooth_newton_steps = 120;
// In its systems, a flat direction hides below a larger residual than the second.
constexpr double smooth_predictor_accuracy = 0.1, smooth_corrector_accuracy = 1e-6;
// Its objective is no barrier, so a step must be short for its model to hold.
constexpr double share_of_reach = 0.8, most_growth = 1;
// A few steps of full length end the path. After this many, the steps and the stiff side's replies
// are going in circles, so the sides swap. Without that, about one problem in 20,000 would stall.
constexpr Index most_full_steps = 12;
// Its μ stays above this share of the residual.
constexpr double residual_share = 0.003;

// --- The diamond norm ---

// Cutting the rank of the Choi matrix may use up this share of the tolerance.
constexpr double dropped_choi_share = 0.02;
// A decomposition of size n costs as much as this many times n³ multiplications in a product.
constexpr double eigh_cost = 20;
// After so many steps without progress, round-off has the last word.
constexpr Index most_idle_steps = 20;
// A step that still fails when halved this often is lost in round-off.
constexpr Index most_halvings = 12;

}  // namespace bures::tuning
