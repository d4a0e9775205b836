// Finding pairs of features whose covariance the objective barely depends on.
//
// If one feature is large only in some matrices of a stack, and another only in the others, then
// their covariance in the barycenter is set by products of a large and a small scale.
#pragma once

#include "kernels/kernel.hpp"

namespace bures {

// Whether two rows of a block have scales whose cosine, across terms and copies, is tiny but not
// zero.
template <class T>
bool is_weakly_coupled(const Input<T>& input, Index problem) {
  const double* weights = input.weights.row(problem);
  const double heaviest = *std::max_element(weights, weights + input.terms);
  for (const Block& block : input.layout.blocks) {
    if (block.size == 1 || input.terms * block.copies == 1) continue;
    const Buffer<double> scales(block.size);
    // Sets the squared scales of one copy in one term. They sum to at most one over all of those.
    const auto find_scales = [&](Index n) {
      const Index term = n / block.copies, row = block.row + n % block.copies;
      const View<T> factor = input.factor(problem, term);
      const double weight = weights[term] * (weights[term] / heaviest);
      for (Index i = 0; i < block.size; ++i)
        scales[i] = weight * (squared_norm(factor.row(row + i * block.copies), factor.columns) /
                              (input.traces[problem] + tiny * tiny));
    };
    // No cosine is below the sum of the least squared scales. That settles most input at once.
    const Index count = input.terms * block.copies;
    double least = 0;
    for (Index n = 0; n < count && least < tuning::weak_coupling; ++n) {
      find_scales(n);
      least += *std::ranges::min_element(scales);
    }
    if (least >= tuning::weak_coupling) continue;

    const auto gram = Matrix<double>::padded(block.size, block.size);
    for (Index n = 0; n < count; ++n) {
      find_scales(n);
      for (double& scale : scales) scale = root(scale);
      for (Index i = 0; i < block.size; ++i)
        add_scaled(gram.row(i), scales[i], scales.data(), i + 1);
    }
    for (Index i = 0; i < block.size; ++i) scales[i] = root(gram(i, i));
    for (Index i = 0; i < block.size; ++i)
      for (Index j = 0; j < i; ++j)
        if (0 < gram(i, j) && gram(i, j) < tuning::weak_coupling * scales[i] * scales[j])
          return true;
  }
  return false;
}

}  // namespace bures
