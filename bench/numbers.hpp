#pragma once

#include <chrono>
#include <cstdint>

#include <Eigen/Core>
#include <Eigen/SparseCore>

namespace bench {

/// Uniform numbers in [-1, 1) from SplitMix64, which shared_numbers.py repeats exactly.
class Numbers {
 public:
  double next() {
    std::uint64_t z = ++count_ * 0x9E3779B97F4A7C15U;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9U;
    z = (z ^ z >> 27) * 0x94D049BB133111EBU;
    return static_cast<double>((z ^ z >> 31) >> 11) * 0x1p-52 - 1;
  }

  Eigen::MatrixXd matrix(Eigen::Index rows, Eigen::Index cols = 1) {
    Eigen::MatrixXd result(rows, cols);
    for (double& entry : result.reshaped()) entry = next();
    return result;
  }

  /// With `each` entries in every row, at random columns.
  Eigen::SparseMatrix<double> sparse(int rows, int cols, int each) {
    std::vector<Eigen::Triplet<double>> entries;
    for (int k = 0; k < rows * each; ++k) {
      const auto col = static_cast<int>((next() + 1) / 2 * cols);
      entries.emplace_back(k / each, col, next());
    }
    Eigen::SparseMatrix<double> result(rows, cols);
    result.setFromTriplets(entries.begin(), entries.end());
    return result;
  }

 private:
  std::uint64_t count_ = 0;
};

template <class Action>
double seconds_of(Action action) {
  const auto start = std::chrono::steady_clock::now();
  action();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace bench
