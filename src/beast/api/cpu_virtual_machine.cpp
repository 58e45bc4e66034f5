#include "beast/cpu_virtual_machine.hpp"

#include <array>
#include <ctime>
#include <iostream>
#include <string_view>

#include "beast/api/session_state.hpp"
#include "beast/listing.hpp"

namespace beast {

namespace vm = menagerie::beast;

bool CpuVirtualMachine::step(VmSession& session, bool dryRun) {
    VmSession::State& state = session.state();
    vm::Machine& machine = state.machine;
    if (!vm::contains(machine.code, machine.pc)) {
        panic("There is no instruction at address " + std::to_string(machine.pc) + ".");
        session.setExitedAbnormally();
        return false;
    }
    if (machine.terminated) return false;

    const int32_t address = machine.pc;
    session.informAboutStep(static_cast<OpCode>(session.getData1()));
    machine.pc = address;
    vm::Instruction instruction;
    if (!machine.fetch(instruction)) state.raiseFault();
    if (instruction.opcode != OpCode::NoOp && passes(MessageSeverity::Debug)) debug(vm::format(instruction, {}));
    if (!dryRun) state.perform(instruction);
    return !machine.atEnd();
}

void CpuVirtualMachine::message(MessageSeverity severity, const std::string& text) noexcept {
    struct Style {
        std::string_view tag;
        std::string_view colour;
    };
    static constexpr std::array<Style, 5> kStyles{
        {{"DBG", "90"}, {"INF", "97"}, {"WRN", "33"}, {"ERR", "31"}, {"PNC", "31;107"}}};
    const Style& style = kStyles[std::min(static_cast<size_t>(severity), kStyles.size() - 1)];

    const std::time_t now = std::time(nullptr);
    std::tm local{};
    localtime_r(&now, &local);
    std::array<char, 32> time{};
    std::strftime(time.data(), time.size(), "%Y-%m-%d %H:%M:%S", &local);
    // Through std::cout, since that is what clients redirect.
    std::cout << "\x1B[1;" << style.colour << "m[" << time.data() << ' ' << style.tag << "] " << text << "\x1B[0m\n"
              << std::flush;
}

}  // namespace beast
