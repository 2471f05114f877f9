#include "waitless/experiments/lab/internal/subject.h"

#include <algorithm>

#include "waitless/proofs/input_error.h"
#include "waitless/proofs/internal/suggestion.h"

namespace waitless::internal::bench {

std::vector<Subject> select_subjects(const std::vector<Subject>& known,
                                     const std::vector<std::string>& names) {
  const auto matches = [](const Subject& subject, const std::string& name) {
    return name == "all" || name == subject.name || name == subject.family ||
           (name == "usual" && subject.usual);
  };
  for (const std::string& name : names) {
    if (name == "outside" ||
        std::ranges::any_of(known, [&](const Subject& each) { return matches(each, name); }))
      continue;
    std::vector<std::string> words = {"usual", "all"};
    std::string listed = " There are: usual, all";
    for (const Subject& subject : known) {
      words.insert(words.end(), {subject.name, subject.family});
      listed.append(", ").append(subject.name);
    }
    const std::string suggestion = did_you_mean(name, words);
    throw InputError("there is no subject '" + name + "'." +
                     (suggestion.empty() ? listed : suggestion));
  }
  std::vector<Subject> chosen;
  for (const Subject& subject : known) {
    if (std::ranges::any_of(names, [&](const std::string& name) { return matches(subject, name); }))
      chosen.push_back(subject);
  }
  return chosen;
}

}  // namespace waitless::internal::bench
