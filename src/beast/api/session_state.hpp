#pragma once

#include <map>
#include <memory>
#include <utility>

#include "beast/machine.hpp"
#include "beast/runner.hpp"
#include "beast/vm_session.hpp"
#include "support/stop_signal.hpp"

namespace beast {

struct VmSession::State final : menagerie::beast::Environment {
    explicit State(menagerie::beast::Machine start, menagerie::Engine engine = menagerie::Engine::Auto)
        : machine(std::move(start)), runner(machine, engine, stop) {
        machine.environment = this;
    }

    std::optional<int32_t> systemCall(int8_t major, int8_t minor) override;

    /// Leaves `other` valid, with some other content.
    void takeOver(State& other) noexcept;
    /// Throws the machine's fault, if it has one.
    void raiseFault();
    /// Performs an instruction that has been fetched, or that the host asks for.
    void perform(const menagerie::beast::Instruction& instruction);
    /// The variable, or an exception.
    menagerie::beast::Cell resolve(int32_t index, bool follow);
    template <typename Number>
    Number fetchNumber();
    void noteTermination();

    menagerie::beast::Machine machine;
    menagerie::StopSignal stop;
    menagerie::beast::Runner runner;
    RuntimeStatistics statistics;
    std::map<std::pair<int8_t, int8_t>, std::shared_ptr<SystemCall>> systemCalls;
    bool seededByHost = false;
    VmSession* owner = nullptr;
};

}  // namespace beast
