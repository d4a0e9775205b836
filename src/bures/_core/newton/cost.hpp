// What Newton's method would cost, by each way of solving its systems.
#pragma once

#include "newton/systems.hpp"

namespace bures {

// In multiplications: a plain step, and the parts of a Newton step.
template <class T>
struct NewtonCost {
  double plain_step, algebra = 0;  // The second is on Δ and Z themselves.
  double product;                  // A step of conjugate gradients.
  double direct;                   // Infinite if that system would be too large.
  bool by_schur;                   // Whether that is the cost of the `SchurSystem`.

  NewtonCost(const Input<T>& input, bool matrix_free) {
    const double rows = input.factors.rows, rank = input.factors.columns;
    const double each_term = parts<T> * parts<T> * input.terms;
    double block_work = 0, copy_pairs = 0;
    for (const Block& block : input.layout.blocks) {
      block_work += double(block.copies) * block.size * block.size;
      copy_pairs += square(double(block.copies));
      algebra += 40 * parts<T> * parts<T> * std::pow(block.size, 3);
    }
    const double hessian = each_term * 2 * rank * (rows * rank + block_work);
    // Its products, its decompositions, and what even the smallest step costs.
    plain_step = hessian + each_term * 4 * rank * rank * (rows + rank) + 2e4;
    product = hessian + algebra / 10;
    const double n = DirectSystem<T>::unknowns(input.layout);
    const double k = input.terms * hermitian_dimension<T>(input.factors.columns),
                 least = std::min(n, k);
    const auto if_it_fits = [](double entries, double work) {
      return entries <= tuning::most_system_entries ? work : infinity;
    };
    const double with_g =
        if_it_fits(n * k + 2 * least * least, n * k * (least / 2 + 50) + least * least * least / 3);
    const double schur =
        if_it_fits(2 * k * larger(k, copy_pairs), k * k * (2 * copy_pairs + 50 + k / 3));
    by_schur = schur < with_g;
    direct = smaller(schur, with_g);
    if (matrix_free || direct > 10 * tuning::most_products * product) direct = infinity;
  }

  double iterative() const { return tuning::usual_products * product; }

  // All Newton steps, in plain steps.
  double in_steps() const {
    return 15 * (10 + (algebra + smaller(direct, iterative())) / plain_step);
  }
};

}  // namespace bures
