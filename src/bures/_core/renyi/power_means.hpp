// Logarithms of power means, accurate for every order: near zero, at zero and at infinity.
#pragma once

#include "algebra/matrix.hpp"

namespace bures {

// log (Σ w v^order)^(1/order), for order ≥ −1. The weights are scaled to sum to one.
inline double log_power_mean(const Buffer<double>& values, const Buffer<double>& weights,
                             double order) {
  constexpr double smallest = 1e-280;  // Stands in for a zero, whose weight is zero too.
  const double top = std::log(larger(smallest, *std::ranges::max_element(values)));
  if (order == infinity) return top;
  const auto mean = [&](auto function) {
    double sum = 0, weight = 0;
    for (Index i = 0; i < values.size(); ++i) {
      sum += weights[i] * function(std::log(larger(smallest, values[i])) - top);
      weight += weights[i];
    }
    return sum / weight;
  };
  if (order == 0) return top + mean([](double x) { return x; });
  // Near zero the sum itself has the digits, and near one its excess.
  const double excess = mean([&](double x) { return std::expm1(order * x); });
  if (!(excess < -0.5)) return top + std::log1p(excess) / order;
  const double sum = mean([&](double x) { return std::exp(order * x); });
  return top + std::log(larger(smallest, sum)) / order;
}

// The Rényi entropy, in nats, of a spectrum that need not sum to one.
inline double renyi_entropy(const Buffer<double>& spectrum, const Buffer<double>& copies,
                            double order_less_one) {
  const Buffer<double> shares(spectrum.size()), weights(spectrum.size());
  double sum = 0;
  for (Index i = 0; i < shares.size(); ++i) {
    shares[i] = larger(spectrum[i], 0.0);
    sum += weights[i] = shares[i] * copies[i];
  }
  for (double& share : shares) share /= sum;
  return -log_power_mean(shares, weights, order_less_one);
}

}  // namespace bures
