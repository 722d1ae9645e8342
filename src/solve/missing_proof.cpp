#include "solve/missing_proof.hpp"

#include "solve/auxiliary_programs.hpp"

namespace vexity {

void ProofSearch::Auxiliary::prepare(const Task& task, const Context& context) {
  Task plain = task;
  plain.presolve = false;
  prepared.emplace(program, plain, Numbers::varying).prepare(plain, context);
  solution.x.reserve(program.variables());
  solution.z.reserve(program.rows());
}

bool ProofSearch::Auxiliary::solve(const Task& task, const Context& context) {
  if (prepared) {
    prepared->note_change(Change::values);
    prepared->solve(task, context, solution);
    return has_solution(solution.status);
  }
  solution = solve_with_fallback(program, task, [&](const Task& own) {
    ConeSolution answer;
    CheckedMethod(program, own).solve(own, context, answer);
    // The program is known to have a solution, so a claim that it has none is a failure.
    if (answer.status == Status::infeasible || answer.status == Status::unbounded) answer.status = Status::failed;
    return answer;
  });
  return has_solution(solution.status);
}

void ProofSearch::prepare(const Task& task, const Context& context) {
  const Units& units = checker_.natural_units()->of(program_);
  write_least_violation(program_, units, violation_.program);
  violation_.prepare(task, context);
  write_steepest_ray(program_, units, ray_.program);
  ray_.prepare(task, context);
}

void ProofSearch::forget() {
  violation_.prepared.reset();
  ray_.prepared.reset();
}

void ProofSearch::find(const Task& task, const Context& context, ConeSolution& solution) {
  const Units& units = checker_.natural_units()->of(program_);
  // A proof needs more digits than a solution.
  Task exact = task;
  exact.tolerance = std::min(task.tolerance, proof_tolerance);
  exact.warm_start = false;
  const auto solves = [&](Auxiliary& auxiliary) {
    const bool is_solved = auxiliary.solve(exact, context);
    if (auxiliary.solution.status == Status::limit) solution.status = Status::limit;
    return is_solved;
  };

  write_least_violation(program_, units, violation_.program);
  if (!solves(violation_)) return;
  ConeSolution& nearest = violation_.solution;
  retrieve_least_violation(program_, nearest.x, nearest.z);
  if (checker_.accepts_certificate(program_, nearest.z)) {
    solution.status = Status::infeasible;
    solution.z = nearest.z;
    return;
  }
  std::ranges::fill(nearest.z, 0.0);
  if (!(checker_.residuals(program_, task.tolerance, nearest.x, nearest.z).primal <= task.tolerance)) return;

  write_steepest_ray(program_, units, ray_.program);
  if (!solves(ray_) || !checker_.accepts_ray(program_, ray_.solution.x)) return;
  solution.status = Status::unbounded;
  solution.x = ray_.solution.x;
}

}  // namespace vexity
