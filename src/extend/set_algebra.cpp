#include <fmt/ranges.h>

#include <vexity/extend/set.hpp>
#include <vexity/pipeline/problem_functions.hpp>

#include "base/fail.hpp"
#include "expr/nodes/alias.hpp"
#include "expr/nodes/select.hpp"
#include "extend/simple_set.hpp"

namespace vexity {
namespace extend {
namespace {

using Constraints = std::vector<Constraint>;

Constraints joined(Constraints first, const Constraints& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Variable variable_like(const Expr& x, Shape shape) { return Variable(shape, {.complex = x.is_complex()}); }

Constraint as_one(Args member, const Set& set) {
  Constraints constraints = set.constraints(member);
  if (constraints.size() == 1) return constraints[0];
  std::vector<std::string> parts;
  for (const Expr& part : member) parts.push_back(detail::brief(part));
  const std::string tuple = fmt::format("{}", fmt::join(parts, ", "));
  const std::string text = (parts.size() == 1 ? tuple : "(" + tuple + ")") + " in " + set.name();
  return detail::named_call("indicator", {}, text, indicator(std::move(constraints))) <= 0;
}

}  // namespace
}  // namespace extend

std::vector<Constraint> Set::constraints(Args member) const {
  if (member.empty()) fail<ValueError>("an empty tuple cannot lie in {}", name_);
  return members_(member);
}

Constraint in(const Expr& x, const Set& set) { return extend::as_one({&x, 1}, set); }
Constraint in(std::initializer_list<Expr> tuple, const Set& set) { return extend::as_one(tuple, set); }

Set operator+(const Set& a, const Set& b) {
  return {"(" + a.name() + " + " + b.name() + ")", [=](Args member) {
            std::vector<Expr> first;
            std::vector<Expr> second;
            for (const Expr& x : member) second.push_back(x - first.emplace_back(extend::variable_like(x, x.shape())));
            return extend::joined(a.constraints(first), b.constraints(second));
          }};
}

Set operator-(const Set& a, const Set& b) { return a + -b; }

Set operator-(const Set& a) {
  return {"-" + a.name(), [=](Args member) {
            std::vector<Expr> negated;
            for (const Expr& x : member) negated.push_back(-x);
            return a.constraints(negated);
          }};
}

Set operator&(const Set& a, const Set& b) {
  return {"(" + a.name() + " & " + b.name() + ")",
          [=](Args member) { return extend::joined(a.constraints(member), b.constraints(member)); }};
}

Set operator*(const Expr& A, const Set& set) {
  if (A.curvature() != Curvature::constant) {
    fail<ValueError>("the factor of a set must be constant, but {} holds a variable (rule PS6)", detail::brief(A));
  }
  return {detail::brief(A) + " * " + set.name(), [=](Args member) {
            const bool scales = A.shape().is_scalar();
            const std::vector<Expr> images =
                scales ? std::vector(member.begin(), member.end()) : std::vector{extend::as_one_array(member)};
            std::vector<Expr> sources;
            std::vector<Constraint> ties;
            for (const Expr& x : images) {
              sources.push_back(extend::variable_like(x, scales ? x.shape() : Shape{A.cols(), x.cols()}));
              ties.push_back(x == A * sources.back());
            }
            return extend::joined(std::move(ties), set.constraints(sources));
          }};
}

Set operator+(const Set& set, const Expr& b) {
  if (!is_affine(b.curvature())) {
    fail<ValueError>("a set can be moved only by an affine expression, but {} is not one (rule SS1)", detail::brief(b));
  }
  return {
      "(" + set.name() + " + " + detail::brief(b) + ")", [=](Args member) {
        const Expr moved = extend::as_one_array(member) - b;
        if (member.size() == 1) return set.constraints({&moved, 1});
        std::vector<Expr> parts;
        Index start = 0;
        for (const Expr& x : member)
          parts.push_back(detail::reshaped(moved.segment(std::exchange(start, start + x.size()), x.size()), x.shape()));
        return set.constraints(parts);
      }};
}

Set sets::product(std::vector<Set> factors) {
  std::vector<std::string> names;
  names.reserve(factors.size());
  for (const Set& factor : factors) names.push_back(factor.name());
  std::string name = fmt::format("({})", fmt::join(names, ", "));
  return {name, [name, factors = std::move(factors)](Args member) {
            const std::vector<Expr> parts = extend::as_tuple(member, factors.size(), name);
            std::vector<Constraint> all;
            for (std::size_t k = 0; k < parts.size(); ++k)
              all = extend::joined(std::move(all), factors[k].constraints({&parts[k], 1}));
            return all;
          }};
}

}  // namespace vexity
