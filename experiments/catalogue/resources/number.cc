#include "waitless/experiments/catalogue/resources/number.h"

#include <new>
#include <stdexcept>
#include <utility>

#include "waitless/registers/storage.h"

namespace waitless::catalogue::resources {

Counts Ledger::total() const {
  Counts all;
  for (const Counts& each : counts_) {
    for (long Counts::* count :
         {&Counts::states, &Counts::values, &Counts::shells, &Counts::copies,
          &Counts::failed_copies, &Counts::runs, &Counts::cells, &Counts::calls, &Counts::updates,
          &Counts::failures, &Counts::snapshots}) {
      all.*count += each.*count;
    }
  }
  return all;
}

Number::Number(Ledger& ledger, Role role, long value) : ledger_(&ledger), role_(role) {
  fill(value);
}

Number::Number(const Number& other) : ledger_(other.ledger_), role_(other.role_) {
  ++ledger_->mine().failed_copies;
  other.reach(Moment::copy);
  try {
    fill(other.value());
  } catch (const std::bad_alloc&) {
    if (ledger_->disguises_failures) throw std::length_error("no room for a copy");
    throw;
  }
  --ledger_->mine().failed_copies;
  if (is_state()) ++ledger_->mine().copies;
}

Number::Number(Number&& other) noexcept
    : ledger_(other.ledger_), role_(other.role_), cell_(std::exchange(other.cell_, nullptr)) {
  ++ledger_->mine().shells;
  reach(Moment::move);
}

Number::~Number() {
  if (cell_ == nullptr) {
    --ledger_->mine().shells;
    return;
  }
  reach(Moment::destroy);
  --(is_state() ? ledger_->mine().states : ledger_->mine().values);
  destroy<Sim>(cell_);
}

Number Number::append(long digit) {
  ++ledger_->mine().runs;
  cell_->write(appended(value(), 0));
  reach(Moment::append);
  destroy<Sim>(create<Cell, Sim>());
  ++ledger_->mine().cells;
  cell_->write(value() + digit);
  return {*ledger_, Role::value, value()};
}

bool Number::operator==(const Number& other) const {
  reach(Moment::compare);
  return value() == other.value();
}

void Number::reach(Moment moment) const {
  if (ledger_->hook) ledger_->hook(moment, *this);
}

void Number::fill(long value) {
  cell_ = create<Cell, Sim>(std::in_place, value);
  Counts& counts = ledger_->mine();
  ++counts.cells;
  ++(is_state() ? counts.states : counts.values);
}

}  // namespace waitless::catalogue::resources
