// The control word of a bucket in the open-addressed map.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_MAP_TAG_H_
#define WAITLESS_EXPERIMENTS_BASELINES_MAP_TAG_H_

#include <cstddef>
#include <cstdint>

namespace waitless::baselines {

enum class Phase : std::uint8_t {
  empty,
  busy,       // One thread owns it, and may write its key and value.
  collided,   // Whacked. Its inserter decides what comes next.
  erased,     // Erased during a copy. The copier will empty it.
  visible,    // From here on it has a key, and holds up the probe bound.
  inserting,  // Any thread may whack it, or make it a member.
  member,
  replaced,  // A member whose value is in a spare bucket, while one thread copies it back.
};

// A phase, a spare bucket's index, and a version of 40 bits. No tag that shows a key comes twice,
// so a key and a value that are read between two sightings of one tag belong to it.
class Tag {
 public:
  static constexpr std::size_t max_buckets = std::size_t{1} << 21U;

  [[nodiscard]] Phase phase() const { return static_cast<Phase>(bits_ % phases); }
  [[nodiscard]] std::size_t spare() const { return bits_ % one_version / phases; }
  [[nodiscard]] bool shows_key() const { return phase() >= Phase::visible; }
  [[nodiscard]] bool is_member() const { return phase() >= Phase::member; }

  // In this version.
  [[nodiscard]] Tag as(Phase phase) const { return with(bits_ / one_version, phase, 0); }
  // In the next.
  [[nodiscard]] Tag next(Phase phase, std::size_t spare = 0) const {
    return with(bits_ / one_version + 1, phase, spare);
  }

  friend bool operator==(Tag, Tag) = default;

 private:
  static constexpr std::uint64_t phases = 8;
  static constexpr std::uint64_t one_version = phases * max_buckets;

  static Tag with(std::uint64_t version, Phase phase, std::size_t spare) {
    Tag tag;
    tag.bits_ = version * one_version + spare * phases + static_cast<std::uint64_t>(phase);
    return tag;
  }

  std::uint64_t bits_ = 0;
};

}  // namespace waitless::baselines

#endif  // WAITLESS_EXPERIMENTS_BASELINES_MAP_TAG_H_
