#include "waitless/proofs/numbers/internal/encoding.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "waitless/proofs/input_error.h"

namespace waitless::internal::numbers {

Encoding::Encoding(Formula& formula, std::vector<Program::Object> objects, std::size_t registers,
                   std::size_t threads, std::size_t steps)
    : formula_(formula), objects_(std::move(objects)), steps_(steps) {
  list_actions();
  for (std::size_t tree = 0; tree < 2 * threads; ++tree) trees_.push_back(plant_tree());
  Moment first{{}, std::vector<Place>(threads, {0, formula_.choice(1)}), {}};
  for (std::size_t object = 0; object < objects_.size(); ++object) {
    first.states.push_back(formula_.choice(objects_[object].type.states().size()));
    if (object + registers >= objects_.size()) formula_.add({first.states.back()[0]});
  }
  moments_.push_back(std::move(first));
  order_registers(registers);
}

void Encoding::list_actions() {
  constexpr std::size_t max_object_rows = 20'000;
  constexpr std::size_t max_leaves = 4'096;
  std::size_t rows = 0;
  for (const Program::Object& object : objects_) rows += object.type.contents().steps.size();
  if (rows > max_object_rows) {
    throw InputError(absl::StrCat("the objects' tables have ", rows,
                                  " rows, past synthesis's limit of ", max_object_rows));
  }
  for (std::size_t object = 0; object < objects_.size(); ++object) {
    const TransitionTable& type = objects_[object].type;
    for (Id operation = 0; operation < type.operations().size(); ++operation) {
      Action action{object, operation, {}, {}};
      for (Id state = 0; state < type.states().size(); ++state) {
        const Id response = type.step(state, operation).response;
        auto known = std::ranges::find(action.responses, response);
        if (known == action.responses.end()) known = action.responses.insert(known, response);
        action.branch_in.push_back(static_cast<std::size_t>(known - action.responses.begin()));
      }
      branches_ = std::max(branches_, action.responses.size());
      actions_.push_back(std::move(action));
    }
  }
  for (std::size_t depth = 0, leaves = 1; depth < steps_; ++depth) {
    leaves *= branches_;
    if (leaves <= max_leaves) continue;
    throw InputError(absl::StrCat(counted(steps_, "step"), " with up to ", branches_,
                                  " responses each are past synthesis's limit of ", max_leaves,
                                  " paths a thread. Allow fewer steps"));
  }
}

Encoding::Tree Encoding::plant_tree() {
  Tree tree;
  std::size_t width = 1;
  for (std::size_t depth = 0; depth < steps_; ++depth, width *= branches_) {
    for (Choice& node : tree.actions.emplace_back(width)) node = formula_.choice(actions_.size());
  }
  tree.decisions.resize(width);
  for (int& decision : tree.decisions) decision = formula_.variable();
  return tree;
}

// Renaming the registers keeps a protocol right, so let them be first used in order.
void Encoding::order_registers(std::size_t registers) {
  std::vector<Choice> nodes;
  for (std::size_t depth = 0; depth < steps_; ++depth) {
    for (const Tree& tree : trees_) {
      nodes.insert(nodes.end(), tree.actions[depth].begin(), tree.actions[depth].end());
    }
  }
  for (std::size_t object = objects_.size() - registers; object + 1 < objects_.size(); ++object) {
    int used = formula_.variable();
    formula_.add({-used});
    for (const Choice node : nodes) {
      const int used_by_now = formula_.variable();
      std::vector<int> reasons = {-used_by_now, used};
      for (std::size_t a = 0; a < actions_.size(); ++a) {
        if (actions_[a].object == object) reasons.push_back(node[a]);
        if (actions_[a].object == object + 1) formula_.add({-node[a], used});
      }
      formula_.add(reasons);
      used = used_by_now;
    }
  }
}

void Encoding::announce_first(std::size_t registers) {
  const Choice common = trees_[0].actions[1][0];
  for (std::size_t tree = 0; tree < trees_.size(); ++tree) {
    const std::size_t own = objects_.size() - registers + tree / 2;
    for (std::size_t a = 0; a < actions_.size(); ++a) {
      // A register's operations are the read, and then the write of each value.
      if (actions_[a].object == own && actions_[a].operation == 1 + tree % 2) {
        formula_.add({trees_[tree].actions[0][0][a]});
      }
      formula_.add({-common[a], trees_[tree].actions[1][0][a]});
    }
  }
}

Choice Encoding::choose_action(const Tree& tree, Place place) {
  const std::vector<Choice>& nodes = tree.actions[place.depth];
  if (nodes.size() == 1) return nodes[0];
  const Choice action = formula_.choice(actions_.size());
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    for (std::size_t a = 0; a < actions_.size(); ++a) {
      formula_.add({-place.node[node], -nodes[node][a], action[a]});
      formula_.add({-place.node[node], nodes[node][a], -action[a]});
    }
  }
  return action;
}

// The object's state after the action, which may be on another object.
Choice Encoding::apply(std::size_t object, Choice state, Choice action, Choice branch) {
  const Choice next = formula_.choice(state.size);
  for (Id s = 0; s < state.size; ++s) {
    std::vector<int> stays = {-state[s], next[s]};
    for (std::size_t a = 0; a < actions_.size(); ++a) {
      if (actions_[a].object != object) continue;
      formula_.add({-action[a], -state[s], branch[actions_[a].branch_in[s]]});
      const Id target = objects_[object].type.step(s, actions_[a].operation).next;
      if (target == s) continue;
      formula_.add({-action[a], -state[s], next[target]});
      stays.push_back(action[a]);
    }
    formula_.add(stays);
  }
  return next;
}

std::size_t Encoding::advance(std::size_t from, std::size_t tree) {
  const auto [known, is_new] = moments_[from].after.try_emplace(tree, moments_.size());
  if (!is_new) return known->second;
  Moment moment{moments_[from].states, moments_[from].places, {}};
  Place& place = moment.places[tree / 2];
  const Choice action = choose_action(trees_[tree], place);
  const Choice branch = formula_.choice(branches_);
  for (std::size_t a = 0; a < actions_.size(); ++a) {
    for (std::size_t b = actions_[a].responses.size(); b < branches_; ++b) {
      formula_.add({-action[a], -branch[b]});
    }
  }
  for (std::size_t object = 0; object < objects_.size(); ++object) {
    moment.states[object] = apply(object, moment.states[object], action, branch);
  }
  // Exactly one of these is true, because each is the conjunction of a parent and a branch.
  Choice child{0, place.node.size * branches_};
  for (std::size_t i = 0; i < child.size; ++i) {
    const int here = formula_.variable();
    if (i == 0) child.first = here;
    formula_.add({-place.node[i / branches_], -branch[i % branches_], here});
    formula_.add({-here, place.node[i / branches_]});
    formula_.add({-here, branch[i % branches_]});
  }
  place = {place.depth + 1, child};
  moments_.push_back(std::move(moment));
  return moments_.size() - 1;
}

void Encoding::require(const Execution& execution) {
  const auto tree_of = [&](std::size_t thread) {
    return 2 * thread + (*execution.inputs[thread] ? 1 : 0);
  };
  std::size_t moment = 0;
  for (const std::size_t thread : execution.schedule) moment = advance(moment, tree_of(thread));

  const int agreed = formula_.variable();
  std::vector<int> valid;
  for (std::size_t thread = 0; thread < execution.inputs.size(); ++thread) {
    if (!execution.inputs[thread]) continue;
    valid.push_back(*execution.inputs[thread] ? agreed : -agreed);
    const Choice leaf = moments_[moment].places[thread].node;
    const std::vector<int>& decisions = trees_[tree_of(thread)].decisions;
    for (std::size_t i = 0; i < leaf.size; ++i) {
      formula_.add({-leaf[i], -decisions[i], agreed});
      formula_.add({-leaf[i], decisions[i], -agreed});
    }
  }
  formula_.add(valid);
}

std::size_t Encoding::decode_node(Program& program, const Tree& tree, std::size_t depth,
                                  std::size_t node) {
  const std::size_t index = program.nodes.size();
  program.nodes.emplace_back();
  if (depth == steps_) {
    program.nodes[index].decision = formula_.value(tree.decisions[node]);
    return index;
  }
  const Action& action = actions_[formula_.value(tree.actions[depth][node])];
  Program::Node call{std::nullopt, action.object, action.operation, {}};
  for (std::size_t b = 0; b < action.responses.size(); ++b) {
    call.branches.push_back(
        {action.responses[b], decode_node(program, tree, depth + 1, node * branches_ + b)});
  }
  program.nodes[index] = std::move(call);
  return index;
}

Program Encoding::decode() {
  Program program{objects_, {}, std::vector<std::array<std::size_t, 2>>(trees_.size() / 2)};
  for (std::size_t object = 0; object < objects_.size(); ++object) {
    program.objects[object].start = static_cast<Id>(formula_.value(moments_[0].states[object]));
  }
  for (std::size_t tree = 0; tree < trees_.size(); ++tree) {
    program.roots[tree / 2][tree % 2] = decode_node(program, trees_[tree], 0, 0);
  }
  return program;
}

}  // namespace waitless::internal::numbers
