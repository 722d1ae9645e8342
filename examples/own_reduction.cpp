// A reduction of one's own: it states the objective in other units, and converts the optimum and the duals back.
#include <cstdio>

#include <vexity/vexity.hpp>
namespace vx = vexity;

class InThousands final : public vx::Reduction {
 public:
  std::string name() const override { return "in_thousands"; }
  bool accepts(const vx::Model& model) const override { return model.sense != vx::Sense::satisfy; }
  vx::ReducedModel apply(vx::Model model) const override {
    model.objective = model.objective / 1000;
    return {std::move(model)};
  }
  void retrieve(const std::any& /*notes*/, vx::Answer& answer) const override {
    for (vx::Dual& dual : answer.duals) {
      dual.real *= 1000;
      dual.imaginary *= 1000;
    }
  }
  double retrieve_objective(const std::any& /*notes*/, double optimum) const override { return 1000 * optimum; }
  bool keeps_values(const std::any& /*notes*/) const override { return true; }
};

int main() {
  const vx::Variable x(2, {.lower = 0});
  const vx::Constraint demand = sum(x) >= 3;
  const vx::Problem problem =
      vx::minimize(2000 * x(0) + 5000 * x(1), {demand}).through({std::make_shared<InThousands>()});
  const vx::Solution s = problem.solve();
  std::printf("first %s\ncost %.2f\nprice %.2f\n", problem.plan().reductions[0].c_str(), s.objective(),
              s.dual(demand)(0));
}
