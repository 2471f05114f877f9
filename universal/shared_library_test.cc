// One object, used from the program and from two libraries that share no symbols.

#include <dlfcn.h>
#include <gtest/gtest.h>

#include <stdexcept>
#include <string>

#include "waitless/universal/testing/plugin.h"
#include "waitless/universal/testing/threads.h"

namespace waitless::shared_library_test {
namespace {

const test::Plugin& load(const char* path) {
  void* library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
  void* plugin = library == nullptr ? nullptr : dlsym(library, "waitless_plugin");
  if (plugin == nullptr) throw std::runtime_error(std::string("cannot load ") + path);
  return *static_cast<const test::Plugin*>(plugin);
}

TEST(SharedLibraries, UpdateOneObjectTogether) {
  const test::Plugin& a = load(WAITLESS_PLUGIN_A);
  const test::Plugin& b = load(WAITLESS_PLUGIN_B);
  ASSERT_NE(a.add, b.add);
  const auto counts = a.make();
  test::run_threads(4, [&](int) {
    for (int i = 0; i < 2000; ++i) {
      a.add(*counts, "word");
      b.add(*counts, "word");
      counts->update([](auto& map) { ++map["word"]; });
    }
  });
  EXPECT_EQ(counts->snapshot().at("word"), 4 * 2000 * 3);
  EXPECT_LE(counts->stats().replicas, 5U);
}

TEST(SharedLibraries, ReentryIsSeenAcrossThem) {
  const test::Plugin& b = load(WAITLESS_PLUGIN_B);
  const auto counts = load(WAITLESS_PLUGIN_A).make();
  EXPECT_THROW(counts->read([&](const auto&) { b.add(*counts, "word"); }), ReentrantCall);
  EXPECT_TRUE(counts->snapshot().empty());
}

}  // namespace
}  // namespace waitless::shared_library_test
