#pragma once

#include <any>
#include <memory>
#include <string>
#include <vector>

#include <vexity/expr/evaluate.hpp>
#include <vexity/expr/model.hpp>

namespace vexity {

/// The dual of one constraint, in its shape.
struct Dual {
  Eigen::MatrixXd real;
  Eigen::MatrixXd imaginary{};  ///< Empty for a real constraint.
};

/// What a solve found out about a model.
struct Answer {
  enum class Kind : std::uint8_t {
    solution,     ///< Values and duals.
    certificate,  ///< Duals that prove the model infeasible. Variables have no values.
    ray,          ///< Values that are a direction of endless improvement. The duals are 0.
  };

  Kind kind = Kind::solution;
  Assignment values;        ///< Of the variables and the parameters.
  std::vector<Dual> duals;  ///< One for each constraint, in order.
};

/// A model after a reduction, with whatever the reduction needs to retrieve answers.
struct ReducedModel {
  Model model;
  std::any notes{};
};

/// Turns a model into one whose answer gives the answer to the first. A reduction keeps no state, so one object can
/// serve many models and threads. It must hold for all values of the parameters.
class Reduction {
 public:
  virtual ~Reduction() = default;

  virtual std::string name() const = 0;
  virtual bool accepts(const Model& model) const = 0;
  /// Only for a model that it accepts.
  virtual ReducedModel apply(Model model) const = 0;
  /// Turns an answer to the reduced model into one to the original. It is given a dual for each constraint of the
  /// first, and leaves one for each of the second. Values of added variables may stay.
  virtual void retrieve(const std::any& notes, Answer& answer) const = 0;
  /// The original's optimum from the reduced model's. Should not allocate.
  virtual double retrieve_objective(const std::any& /*notes*/, double optimum) const { return optimum; }
  /// True if `retrieve` leaves the values of variables as they are. Solving then need not call it.
  virtual bool keeps_values(const std::any& /*notes*/) const { return false; }
};

using Reductions = std::vector<std::shared_ptr<const Reduction>>;

/// Applies each of its members in turn, passing over any that does not accept the model at its turn.
class Chain final : public Reduction {
 public:
  explicit Chain(Reductions members) : members_(std::move(members)) {}

  std::string name() const override;
  /// Whether any member does.
  bool accepts(const Model& model) const override;
  ReducedModel apply(Model model) const override;
  void retrieve(const std::any& notes, Answer& answer) const override;
  double retrieve_objective(const std::any& notes, double optimum) const override;
  bool keeps_values(const std::any& notes) const override;

  /// Private to the library. The names of the members that `apply` used.
  static std::vector<std::string> applied(const std::any& notes);

 private:
  Reductions members_;
};

}  // namespace vexity
