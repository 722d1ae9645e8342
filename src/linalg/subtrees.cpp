#include "linalg/subtrees.hpp"

#include <algorithm>
#include <numeric>
#include <queue>

#include "base/numbers.hpp"

namespace vexity::linalg {

// Geist and Ng (1989): the heaviest subtree gives up its root, until the subtrees are light enough to deal out evenly.
Subtrees::Subtrees(const Supernodes& structure, int members) : of_member(members) {
  const int count = length(structure.nodes);
  std::vector<int> parent(count, -1);
  std::vector<std::vector<int>> children(count);
  Vector weight(count, 0.0);
  std::priority_queue<std::pair<double, int>> roots;
  double total = 0;
  for (int s = 0; s < count; ++s) {
    const Supernode& node = structure.nodes[s];
    weight[s] += 300 + 30.0 * node.width * node.height;
    for (const Update& update : structure.updates_of(s)) weight[s] += structure.cost_of(update);
    if (node.height == node.width) {
      roots.emplace(weight[s], s);
      total += weight[s];
      continue;
    }
    parent[s] = structure.node_of_column[structure.rows_of(node)[node.width]];
    children[parent[s]].push_back(s);
    weight[parent[s]] += weight[s];
  }
  while (!roots.empty() && roots.top().first > total / (3 * members)) {
    const int s = roots.top().second;
    roots.pop();
    total -= weight[s];
    for (const int child : children[s]) {
      roots.emplace(weight[child], child);
      total += weight[child];
    }
  }
  std::vector<int> owner(count, -1);
  Vector load(members, 0.0);
  for (; !roots.empty(); roots.pop()) {
    const auto lightest = std::ranges::min_element(load);
    *lightest += roots.top().first;
    owner[roots.top().second] = static_cast<int>(lightest - load.begin());
  }
  for (int s = count - 1; s >= 0; --s) {
    if (owner[s] < 0 && parent[s] >= 0) owner[s] = owner[parent[s]];
  }
  for (int s = 0; s < count; ++s) (owner[s] < 0 ? top : of_member[owner[s]]).push_back(s);
}

}  // namespace vexity::linalg
