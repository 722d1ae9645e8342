#include "methods/active_set/fronts.hpp"

#include <numeric>

#include "base/sparse.hpp"
#include "methods/active_set/tuning.hpp"

namespace vexity::active_set {
namespace {

using Group = std::vector<int>;

/// Eliminates in rounds. Each takes all defined unknowns that are no longer inputs, and then all such free ones.
/// Eliminating a curved front couples all that it reaches with each other, which is recorded as one clique.
class FrontFinder {
 public:
  FrontFinder(const CscMatrix& P, const RowRoles& roles, double most_work)
      : most_work_(most_work), unknowns_(roles.unknowns()), marks_(roles.unknowns(), -1) {
    result_.position.assign(roles.unknowns(), -1);
    for_each_entry(P, [&](int row, int col, double /*value*/) {
      unknowns_[row].is_curved = unknowns_[col].is_curved = true;
      if (row == col) return;
      unknowns_[row].neighbours.push_back(col);
      unknowns_[col].neighbours.push_back(row);
    });
    for (const Definition& definition : roles.definitions) {
      Unknown& defined = unknowns_[definition.defined.variable];
      defined.is_defined = true;
      for (const RowPattern::Entry entry : roles.pattern.of(definition.row)) {
        if (entry.variable != definition.defined.variable) defined.inputs.push_back(entry.variable);
      }
      if (definition.slack >= 0) defined.inputs.push_back(definition.slack);
      for (const int input : defined.inputs) ++unknowns_[input].users;
    }
    for (int j = 0; j < length(unknowns_); ++j) {
      if (unknowns_[j].users == 0 && roles.parts[j] == RowRoles::Part::ordinary) make_ready(j);
    }
  }

  std::optional<Fronts> run() {
    while (!ready_defined_.empty() || !ready_free_.empty()) {
      for (const Group& group : joined(coupled_groups(std::exchange(ready_defined_, {})))) {
        if (!eliminate(group)) return std::nullopt;
      }
      for (const Group& group : coupled_groups(std::exchange(ready_free_, {}))) {
        for (std::span<const int> rest = group; !rest.empty();) {
          const int width = std::min(length(rest), tuning::widest_front);
          if (!eliminate(rest.first(width))) return std::nullopt;
          rest = rest.subspan(width);
        }
      }
    }
    for (Front& front : result_.fronts) {
      for (int& unknown : front.reach) unknown = result_.position[unknown];
      std::ranges::sort(front.reach);
    }
    return std::move(result_);
  }

 private:
  struct Unknown {
    std::vector<int> neighbours;  ///< In P.
    std::vector<int> inputs;
    std::vector<int> cliques;  ///< The fronts that reach it.
    int users = 0;             ///< The remaining definitions that it is an input of.
    bool is_defined = false;
    bool is_curved = false;
  };

  void make_ready(int j) { (unknowns_[j].is_defined ? ready_defined_ : ready_free_).push_back(j); }

  // Calls visit(unknown) for all that are coupled with j, but passes over the cliques that have the present mark.
  template <class Visit>
  void for_each_coupled(int j, Visit visit) {
    std::ranges::for_each(unknowns_[j].neighbours, visit);
    for (const int clique : unknowns_[j].cliques) {
      if (is_absorbed_[clique] == 0 && std::exchange(clique_marks_[clique], mark_) != mark_)
        std::ranges::for_each(result_.fronts[clique].reach, visit);
    }
  }

  // The connected parts of a set of unknowns, each in ascending order.
  std::vector<Group> coupled_groups(Group ready) {
    std::ranges::sort(ready);
    ++mark_;
    for (const int j : ready) marks_[j] = mark_;
    std::vector<Group> groups;
    const auto take = [&](int j) {
      if (std::exchange(marks_[j], -1) == mark_) groups.back().push_back(j);
    };
    for (const int j : ready) {
      if (marks_[j] != mark_) continue;
      groups.emplace_back();
      take(j);
      // NOLINTNEXTLINE(modernize-loop-convert): the group grows
      for (std::size_t k = 0; k < groups.back().size(); ++k) for_each_coupled(groups.back()[k], take);
      std::ranges::sort(groups.back());
    }
    return groups;
  }

  // What a front of these unknowns would be. Its reach holds unknowns, since their positions are not known yet.
  Front front_of(std::span<const int> group) {
    Front front{length(result_.front_at), length(group), unknowns_[group[0]].is_defined};
    ++mark_;
    for (const int j : group) marks_[j] = mark_;
    const auto reach = [&](int j) {
      if (result_.position[j] < 0 && std::exchange(marks_[j], mark_) != mark_) front.reach.push_back(j);
    };
    for (const int j : group) {
      front.is_curved = front.is_curved || unknowns_[j].is_curved;
      for_each_coupled(j, reach);
    }
    front.is_coupled = !front.reach.empty();
    for (const int j : group) std::ranges::for_each(unknowns_[j].inputs, reach);
    return front;
  }

  // Definitions with nearly the same inputs, such as the rows of y = A x for a dense A, become one dense block.
  std::vector<Group> joined(const std::vector<Group>& groups) {
    std::vector<Group> result;
    int last_reach = 0;
    for (const Group& group : groups) {
      const int own_reach = length(front_of(group).reach);
      const int least_reach = std::min(std::exchange(last_reach, own_reach), own_reach);
      if (least_reach >= tuning::least_reach_to_join && length(result.back()) + length(group) <= tuning::widest_front) {
        Group both = result.back();
        both.insert(both.end(), group.begin(), group.end());
        const int reach = length(front_of(both).reach);
        if (least_reach >= tuning::least_overlap_to_join * reach) {
          result.back() = std::move(both);
          last_reach = reach;
          continue;
        }
      }
      result.push_back(group);
    }
    return result;
  }

  // Returns whether the work is still within its limit.
  bool eliminate(std::span<const int> group) {
    const int index = length(result_.fronts);
    const Front& front = result_.fronts.emplace_back(front_of(group));
    is_absorbed_.push_back(0);
    clique_marks_.push_back(-1);
    for (const int j : group) {
      result_.position[j] = length(result_.front_at);
      result_.front_at.push_back(index);
      for (const int clique : unknowns_[j].cliques) is_absorbed_[clique] = 1;
      for (const int input : unknowns_[j].inputs) {
        if (--unknowns_[input].users == 0) make_ready(input);
      }
    }
    for (std::size_t k = 0; k < front.reach.size() && front.is_curved; ++k) {
      unknowns_[front.reach[k]].cliques.push_back(index);
      unknowns_[front.reach[k]].is_curved = true;
    }
    count_work(front);
    return result_.factor_work <= most_work_;
  }

  void count_work(const Front& front) {
    const double width = front.width;
    const double reach = length(front.reach);
    const double entries = width * (front.is_defined ? reach : reach + width / 2);
    result_.sweep_work += front.width == 1
                              ? tuning::sweep_work_per_scalar + 2 * tuning::work_per_scattered_entry * reach
                              : tuning::sweep_work_per_front + 2 * tuning::work_per_streamed_entry * entries;
    result_.factor_work += tuning::work_per_scattered_entry * width * (reach + width);
    if (!front.is_curved || (front.width == 1 && front.reach.empty())) return;
    result_.factor_work += tuning::factor_work_per_front + width * entries +
                           (width + tuning::work_per_scattered_entry) * reach * reach / 2;
  }

  double most_work_;
  std::vector<Unknown> unknowns_;
  Group ready_defined_;
  Group ready_free_;
  /// A clique is absorbed by the first front that takes one of its unknowns, since that front reaches all the others.
  std::vector<char> is_absorbed_;
  /// An unknown or a clique has been met in the present search if its mark is `mark_`.
  std::vector<int> marks_;
  std::vector<int> clique_marks_;
  int mark_ = 0;
  Fronts result_;
};

}  // namespace

std::optional<Fronts> find_fronts(const CscMatrix& P, const RowRoles& roles, double most_work) {
  return FrontFinder(P, roles, most_work).run();
}

}  // namespace vexity::active_set
