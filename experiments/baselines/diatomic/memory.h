// A memory with Purcell's diatomic snapshot-modify-update (Scaling Mount Concurrency, 6.1). No
// processor has it, so this is a model for the checker.
//
//   const auto [link, sum] = memory.snapshot([](const View& view) {
//     return std::pair(view.link(0), view.read(0) + view.read(1));
//   });
//   const bool done = memory.update(link, sum);
//
// The operation is two steps. The first reads any words at one moment. The second writes one word,
// unless that word has been written since; the other words may have changed. That is snapshot
// isolation, which is weaker than atomicity.
//
// Nodes are blocks of four words. A freed block is the first to be used again, and a snapshot that
// reads one meanwhile throws std::logic_error.

#ifndef WAITLESS_EXPERIMENTS_BASELINES_DIATOMIC_MEMORY_H_
#define WAITLESS_EXPERIMENTS_BASELINES_DIATOMIC_MEMORY_H_

#include <array>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <new>
#include <stdexcept>
#include "waitless/registers/memory.h"

namespace waitless::baselines::diatomic {

using Word = std::uint32_t;  // A value, or the address of a word. No node has address 0.
using Block = std::array<Word, 4>;

inline constexpr Word block_words = 4;
inline constexpr Word memory_words = 64;

// A word as a snapshot saw it.
struct Link {
  Word address = 0;
  Word writes = 0;  // Stands in for the hardware's watch on the line.
};

class View {
 public:
  [[nodiscard]] Word read(Word address) const { return at(address).value; }
  [[nodiscard]] Link link(Word address) const { return {address, at(address).writes}; }

 private:
  template <MemoryPolicy Memory>
  friend class DiatomicMemory;

  struct Slot {
    Word value;
    Word writes;
  };

  static Word bit_of(Word address) { return Word{1} << (address / block_words); }

  [[nodiscard]] const Slot& at(Word address) const {
    if (address >= memory_words || (used_ & bit_of(address)) == 0)
      throw std::logic_error("use of a word that is not allocated");
    return slots_[address];
  }

  void write(Word address, Word value) { slots_[address] = {value, at(address).writes + 1}; }

  std::array<Slot, memory_words> slots_{};
  Word used_ = 0;  // A bit for each block.
};

template <MemoryPolicy Memory>
class DiatomicMemory {
 public:
  // The first `roots` words are zero, and are never freed.
  explicit DiatomicMemory(std::size_t roots) : words_(with_roots(roots)) {}

  static constexpr std::uint64_t part(Word address) { return std::uint64_t{1} << address; }

  // `parts` has the part() of each word that may be read.
  template <std::invocable<const View&> Reads>
  auto snapshot(Reads reads, std::uint64_t parts = Action::all_parts,
                Site site = Site::current()) const {
    return words_.inspect({"snapshot", site, parts}, reads);
  }

  bool update(Link link, Word value, Site site = Site::current()) {
    const auto write_if_untouched = [link](View& view, Word address, Word next) {
      if (view.slots_[address].writes != link.writes) return false;
      view.write(address, next);
      return true;
    };
    return words_.apply({"update", site, part(link.address)}, write_if_untouched, link.address,
                        value);
  }

  void store(Word address, Word value, Site site = Site::current()) {
    words_.apply({"store", site, part(address)}, &View::write, address, value);
  }

  // Throws std::bad_alloc when all 16 blocks are in use.
  Word allocate(const Block& contents, Site site = Site::current()) {
    const auto take = [](View& view, const Block& words) {
      const Word block = static_cast<Word>(std::countr_one(view.used_)) * block_words;
      if (block >= memory_words) throw std::bad_alloc();
      view.used_ |= View::bit_of(block);
      for (Word field = 0; field < block_words; ++field) view.write(block + field, words[field]);
      return block;
    };
    return words_.apply({"allocate", site}, take, contents);
  }

  // It writes nothing, so an update of a freed word is not saved by failing: it throws.
  void free(Word block, Site site = Site::current()) {
    const auto give_back = [](View& view, Word address) {
      static_cast<void>(view.at(address));
      view.used_ &= ~View::bit_of(address);
    };
    words_.apply({"free", site}, give_back, block);
  }

  // Counts the roots' blocks too.
  [[nodiscard]] std::size_t blocks_in_use() const {
    return snapshot(
        [](const View& view) { return static_cast<std::size_t>(std::popcount(view.used_)); });
  }

 private:
  static View with_roots(std::size_t roots) {
    if (roots == 0 || roots > memory_words)
      throw std::invalid_argument("a diatomic memory has 1 to 64 words");
    View view;
    for (Word address = 0; address < roots; ++address) view.used_ |= View::bit_of(address);
    return view;
  }

  typename Memory::template Indivisible<View> words_;
};

}  // namespace waitless::baselines::diatomic

#endif  // WAITLESS_EXPERIMENTS_BASELINES_DIATOMIC_MEMORY_H_
