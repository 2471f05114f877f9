// A user's own class, run wait-free on real threads.

#include <cstdlib>
#include <thread>
#include <vector>

#include "waitless/universal/wait_free.h"

class Account {
 public:
  explicit Account(long balance) : balance_(balance) {}
  void deposit(long amount) { balance_ += amount; }
  long balance() const { return balance_; }

 private:
  long balance_;
};

int main() {
  waitless::WaitFree<Account> account(Account(100));
  std::vector<std::thread> threads;
  for (int t = 0; t < 4; ++t) {
    threads.emplace_back([&] {
      for (int i = 0; i < 1000; ++i) account.update(&Account::deposit, 25);
    });
  }
  for (std::thread& thread : threads) thread.join();
  return account.read(&Account::balance) == 100 + 4 * 1000 * 25 ? EXIT_SUCCESS : EXIT_FAILURE;
}
