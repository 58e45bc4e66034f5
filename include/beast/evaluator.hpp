#pragma once

#include "beast/vm_session.hpp"

namespace beast {

/// Scores a session that has been stepped, usually between 0 and 1.
class Evaluator {
public:
    virtual ~Evaluator() = default;

    virtual double evaluate(const VmSession& session) = 0;
};

}  // namespace beast
