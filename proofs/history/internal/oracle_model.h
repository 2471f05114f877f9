// A user's sequential class as a Model.

#ifndef WAITLESS_PROOFS_HISTORY_INTERNAL_ORACLE_MODEL_H_
#define WAITLESS_PROOFS_HISTORY_INTERNAL_ORACLE_MODEL_H_

#include <memory>

#include "waitless/proofs/history/internal/model.h"
#include "waitless/proofs/history/internal/oracle.h"

namespace waitless::internal::history {

// `history` and `make` must outlive it. Throws InputError for a call that matches no signature.
std::unique_ptr<Model> make_oracle_model(const History& history, const MakeOracle& make,
                                         const KeyOf& key);

}  // namespace waitless::internal::history

#endif  // WAITLESS_PROOFS_HISTORY_INTERNAL_ORACLE_MODEL_H_
