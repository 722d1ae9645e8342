#include "lower/tape.hpp"

namespace vexity::lower {
namespace {

std::array<double*, 5> arrays_of(ConeProgram& program) {
  return {program.P.values.data(), program.q.data(), &program.r, program.A.values.data(), program.b.data()};
}

}  // namespace

int Tape::new_sum() { return sums_.emplace_back(evaluator_.reserve(1)); }

int Tape::product_of(int a, int b) {
  if (a == one || b == one) return a == one ? b : a;
  const int sum = new_sum();
  add_product(sum, 1, a, b);
  return sum;
}

void Tape::finish(ConeProgram& program) {
  const std::array<double*, 5> arrays = arrays_of(program);
  for (std::size_t target = 0; target < arrays.size(); ++target) {
    for (Run& run : runs_[target]) {
      const ConstSpan constants(arrays[target] + run.place, run.count);
      if (std::ranges::all_of(constants, [](double value) { return value == 0; })) continue;
      run.saved = checked_count(std::ssize(saved_), "entries with parameters");
      saved_.insert(saved_.end(), constants.begin(), constants.end());
    }
  }
}

void Tape::play(detail::Evaluator::State& state, ConeProgram& program) const {
  evaluator_.run(state, 0);
  double* slots = state.slots.data();
  for (const int sum : sums_) slots[sum] = 0;
  for (const Product& product : products_) slots[product.sum] += product.weight * slots[product.a] * slots[product.b];

  const std::array<double*, 5> arrays = arrays_of(program);
  for (std::size_t target = 0; target < arrays.size(); ++target) {
    for (const Run& run : runs_[target]) {
      double* out = arrays[target] + run.place;
      run.saved < 0 ? std::fill_n(out, run.count, 0.0) : std::copy_n(&saved_[run.saved], run.count, out);
    }
    for (const Run& run : runs_[target]) {
      double* out = arrays[target] + run.place;
      const double* in = slots + run.slot;
      const std::ptrdiff_t step = run.slot_step;
#pragma omp simd
      for (int i = 0; i < run.count; ++i) out[i] += run.weight * in[i * step];
    }
  }
}

}  // namespace vexity::lower
