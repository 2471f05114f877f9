#include "waitless/experiments/lab/internal/heap_calls.h"

#include <dlfcn.h>
#include <link.h>
#include <sys/mman.h>
#include <unistd.h>

#include <atomic>
#include <bit>
#include <cstddef>
#include <map>
#include <ranges>
#include <span>
#include <string_view>

#include "waitless/experiments/lab/internal/state.h"

namespace waitless::internal::bench {
namespace {

using Address = std::uintptr_t;
using Entries = std::vector<HeapCallCounter::Entry>;
using Redirections = std::map<std::string_view, Address>;

template <Storable Target>
Target* at(Address address) {
  return std::bit_cast<Target*>(address);
}

// The allocator's functions take at most three arguments, which like their results each go in one
// integer register. So this signature serves them all.
using Allocator = Address (*)(Address, Address, Address);

template <int function>
Allocator real_allocator = nullptr;

template <int function>
Address counted_call(Address first, Address second, Address third) {
  ++counts.heap_calls;
  return real_allocator<function>(first, second, third);
}

// A function that the program itself defines is left alone, since its own calls bypass the tables.
template <int function>
void redirect(const char* name, Redirections& redirections) {
  auto* const found = dlsym(RTLD_DEFAULT, name);
  if (found == nullptr || found != dlsym(RTLD_NEXT, name)) return;
  real_allocator<function> = std::bit_cast<Allocator>(found);
  redirections[name] = std::bit_cast<Address>(&counted_call<function>);
}

Redirections allocator_redirections() {
  Redirections all;
  redirect<0>("malloc", all);
  redirect<1>("free", all);
  redirect<2>("calloc", all);
  redirect<3>("realloc", all);
  redirect<4>("aligned_alloc", all);
  redirect<5>("posix_memalign", all);
  redirect<6>("memalign", all);
  return all;
}

Address page_of(Address address) { return address & -static_cast<Address>(getpagesize()); }

bool write_entry(const HeapCallCounter::Entry& entry, Address value) {
  auto* const page = at<std::byte>(page_of(std::bit_cast<Address>(entry.place)));
  if (entry.read_only && mprotect(page, 1, PROT_READ | PROT_WRITE) != 0) return false;
  std::atomic_ref(*entry.place).store(value);
  if (entry.read_only) mprotect(page, 1, PROT_READ);
  return true;
}

// What the dynamic linker knows of one loaded object.
class LoadedObject {
 public:
  explicit LoadedObject(const dl_phdr_info& info) : base_(info.dlpi_addr) {
    for (const Elf64_Phdr& header : std::span(info.dlpi_phdr, info.dlpi_phnum)) {
      const Address start = base_ + header.p_vaddr;
      if (header.p_type == PT_GNU_RELRO) {
        read_only_from_ = page_of(start);
        read_only_until_ = page_of(start + header.p_memsz);
      }
      if (header.p_type != PT_DYNAMIC) continue;
      for (const auto* tag = at<const Elf64_Dyn>(start); tag->d_tag != DT_NULL; ++tag)
        tags_[tag->d_tag] = tag->d_un.d_val;
    }
  }

  void apply(const Redirections& redirections, Entries& entries) {
    if (tags_.contains(DT_TEXTREL)) return;  // Its relocations may lie in its code.
    for (const auto& [table, size] : {std::pair(DT_JMPREL, DT_PLTRELSZ), {DT_RELA, DT_RELASZ}}) {
      for (const Elf64_Rela& relocation :
           std::span(pointer<Elf64_Rela>(table), tags_[size] / sizeof(Elf64_Rela))) {
        const Elf64_Sym& symbol = pointer<Elf64_Sym>(DT_SYMTAB)[ELF64_R_SYM(relocation.r_info)];
        const auto found = redirections.find(pointer<char>(DT_STRTAB) + symbol.st_name);
        if (found == redirections.end() || !is_table_entry(relocation)) continue;
        const Address place = base_ + relocation.r_offset;
        entries.push_back({.place = at<Address>(place),
                           .original = *at<Address>(place),
                           .read_only = place >= read_only_from_ && place < read_only_until_});
        if (!write_entry(entries.back(), found->second)) entries.pop_back();
      }
    }
  }

 private:
  static bool is_table_entry(const Elf64_Rela& relocation) {
    const auto type = ELF64_R_TYPE(relocation.r_info);
    return type == R_X86_64_JUMP_SLOT || type == R_X86_64_GLOB_DAT || type == R_AARCH64_JUMP_SLOT ||
           type == R_AARCH64_GLOB_DAT;
  }

  // The dynamic linker has added the base to these already, in most objects.
  template <Storable Target>
  const Target* pointer(Elf64_Sxword tag) {
    return at<const Target>(tags_[tag] < base_ ? base_ + tags_[tag] : tags_[tag]);
  }

  Address base_;
  Address read_only_from_ = 0;
  Address read_only_until_ = 0;
  std::map<Elf64_Sxword, Address> tags_;
};

}  // namespace

HeapCallCounter::HeapCallCounter() {
  std::vector<LoadedObject> objects;
  dl_iterate_phdr(
      [](dl_phdr_info* info, std::size_t /*size*/, auto* list) {
        static_cast<std::vector<LoadedObject>*>(list)->emplace_back(*info);
        return 0;
      },
      &objects);
  const Redirections redirections = allocator_redirections();
  for (LoadedObject& object : objects) object.apply(redirections, entries_);

  // Volatile, since the compiler may drop the pair, and assumes that it changes no variable.
  char* volatile byte = nullptr;
  const volatile std::uint64_t& seen = counts.heap_calls;
  const std::uint64_t before = seen;
  byte = new char;
  delete byte;
  works_ = seen >= before + 2;
}

HeapCallCounter::~HeapCallCounter() {
  // Backwards, since an object's two lists of relocations may overlap.
  for (const Entry& entry : entries_ | std::views::reverse) write_entry(entry, entry.original);
}

}  // namespace waitless::internal::bench
