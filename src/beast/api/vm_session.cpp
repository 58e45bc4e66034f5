#include "beast/vm_session.hpp"

#include <stdexcept>

#include "beast/api/bytes.hpp"
#include "beast/api/session_state.hpp"

namespace beast {

namespace vm = menagerie::beast;

std::optional<int32_t> VmSession::State::systemCall(int8_t major, int8_t minor) {
    const auto found = systemCalls.find({major, minor});
    if (found == systemCalls.end()) return std::nullopt;
    // The call may replace itself in the table.
    const std::shared_ptr<SystemCall> call = found->second;
    return (*call)(*owner);
}

void VmSession::State::takeOver(State& other) noexcept {
    std::swap(machine, other.machine);
    std::swap(machine.environment, other.machine.environment);
    std::swap(statistics, other.statistics);
    std::swap(systemCalls, other.systemCalls);
    seededByHost = other.seededByHost;
    runner.setEngine(other.runner.engine());
    other.runner.forgetProgram();
}

void VmSession::State::raiseFault() {
    if (const vm::Failure failure = machine.takeFailure()) raise(failure);
}

void VmSession::State::perform(const vm::Instruction& instruction) {
    machine.execute(instruction);
    noteTermination();
    raiseFault();
}

vm::Cell VmSession::State::resolve(int32_t index, bool follow) {
    const vm::Cell cell = machine.resolve({index, follow});
    raiseFault();
    return cell;
}

template <typename Number>
Number VmSession::State::fetchNumber() {
    const auto number = vm::numberAt(machine.code, machine.pc, sizeof(Number));
    if (!number) vm::raise({Fault::CutOffInstruction});
    machine.pc += sizeof(Number);
    return static_cast<Number>(*number);
}

void VmSession::State::noteTermination() {
    statistics.terminated = machine.terminated;
    statistics.return_code = machine.returnCode;
}

std::string VmSession::RunResult::message() const { return vm::describe({fault, fault_detail}); }

// NOLINTNEXTLINE(performance-unnecessary-value-param): the API takes the program by value.
VmSession::VmSession(Program program, size_t memory, size_t strings, size_t stringLength)
    : state_(std::make_unique<State>(
          vm::Machine(std::string(asCode(program.getData())), {memory, strings, stringLength}))) {}

VmSession::VmSession(const VmSession& other)
    : state_(std::make_unique<State>(other.state_->machine, other.state_->runner.engine())) {
    state_->statistics = other.state_->statistics;
    for (const auto& [number, call] : other.state_->systemCalls) {
        state_->systemCalls[number] = std::make_shared<SystemCall>(*call);
    }
    state_->seededByHost = other.state_->seededByHost;
    if (!state_->seededByHost) state_->machine.seededSource.reset();
}

VmSession::VmSession(VmSession&& other) noexcept = default;

VmSession& VmSession::operator=(const VmSession& other) {
    if (this != &other) *this = VmSession(other);
    return *this;
}

VmSession& VmSession::operator=(VmSession&& other) noexcept {
    if (!state_ || !other.state_) {
        state_.swap(other.state_);
    } else if (this != &other) {
        // The state stays where it is, since clients keep references to the statistics and the print buffer.
        state_->takeOver(*other.state_);
    }
    return *this;
}

VmSession::~VmSession() = default;

VmSession::State& VmSession::state() {
    state_->owner = this;
    return *state_;
}

VmSession::RunResult VmSession::run(uint64_t maxSteps) {
    State& it = state();
    const RunResult result = it.runner.run(maxSteps);
    if (result.status == RunStatus::Interrupted) it.stop.clear(menagerie::StopSignal::kInterrupt);
    it.statistics.steps_executed += static_cast<uint32_t>(result.steps) + (result.status == RunStatus::Faulted ? 1 : 0);
    it.noteTermination();
    return result;
}

void VmSession::interrupt() noexcept { state_->stop.raise(menagerie::StopSignal::kInterrupt); }

void VmSession::load(const std::vector<unsigned char>& program) {
    state_->machine.code.assign(asCode(program));
    state_->runner.forgetProgram();
    reset();
}

void VmSession::reset() noexcept {
    state_->machine.reset();
    resetRuntimeStatistics();
}

bool VmSession::isAtEnd() const noexcept { return state_->machine.atEnd(); }

void VmSession::registerSystemCall(int8_t major, int8_t minor, SystemCall call) {
    if (call) {
        state_->systemCalls[{major, minor}] = std::make_shared<SystemCall>(std::move(call));
    } else {
        state_->systemCalls.erase({major, minor});
    }
}

void VmSession::setRandomSeed(uint64_t seed) noexcept {
    state_->machine.seededSource = vm::RandomSource{seed};
    state_->seededByHost = true;
}

void VmSession::setMemoryLimit(size_t bytes) noexcept { state_->machine.budget.setLimit(bytes); }

void VmSession::setNativeCodeEnabled(bool enabled) noexcept {
    state_->runner.setEngine(enabled ? menagerie::Engine::Auto : menagerie::Engine::Interp);
}

void VmSession::setVariableBehavior(int32_t index, VariableIoBehavior behavior) {
    state_->machine.setBehavior(index, behavior);
    state_->raiseFault();
}

VmSession::VariableIoBehavior VmSession::getVariableBehavior(int32_t index, bool follow) const {
    const vm::Cell cell = state_->resolve(index, follow);
    if (cell.has(vm::kInput)) return VariableIoBehavior::Input;
    return cell.has(vm::kOutput) ? VariableIoBehavior::Output : VariableIoBehavior::Store;
}

int32_t VmSession::getVariableValue(int32_t index, bool follow) {
    const int32_t value = state_->machine.collectValue({index, follow});
    state_->raiseFault();
    return value;
}

void VmSession::setVariableValue(int32_t index, bool follow, int32_t value) {
    state_->machine.setValue({index, follow}, value);
    state_->raiseFault();
}

bool VmSession::hasOutputDataAvailable(int32_t index, bool follow) const {
    const vm::Cell cell = state_->resolve(index, follow);
    if (!cell.has(vm::kOutput))
        throw std::invalid_argument("variable " + std::to_string(cell.index) + " is not an output");
    return !cell.has(vm::kUnwritten);
}

int32_t VmSession::getRealVariableIndex(int32_t index, bool follow) const {
    return state_->resolve(index, follow).index;
}

const VmSession::RuntimeStatistics& VmSession::getRuntimeStatistics() const noexcept { return state_->statistics; }

void VmSession::resetRuntimeStatistics() noexcept {
    state_->statistics = {};
    state_->machine.terminated = false;
    state_->machine.returnCode = 0;
}

void VmSession::informAboutStep(OpCode opcode) noexcept {
    RuntimeStatistics& statistics = state_->statistics;
    ++statistics.steps_executed;
    ++statistics.operator_executions[opcode];
    statistics.executed_indices.insert(static_cast<uint32_t>(state_->machine.pc));
}

void VmSession::setExitedAbnormally() { state_->statistics.abnormal_exit = true; }

const std::string& VmSession::getPrintBuffer() const { return state_->machine.printBuffer; }

void VmSession::clearPrintBuffer() { state_->machine.printBuffer.clear(); }

void VmSession::setMaximumPrintBufferLength(size_t length) { state_->machine.printLimit = length; }

void VmSession::appendToPrintBuffer(std::string_view text) {
    state_->machine.print(text);
    state_->raiseFault();
}

void VmSession::appendVariableToPrintBuffer(int32_t index, bool follow, bool asCharacter) {
    printVariable(index, follow, asCharacter);
}

const std::string& VmSession::getStringTableEntry(int32_t index) const {
    const std::string* text = state_->machine.findString(index, Fault::PrintOfUnsetString);
    if (text == nullptr) raise(state_->machine.takeFailure());
    return *text;
}

int32_t VmSession::getData4() { return state_->fetchNumber<int32_t>(); }

int16_t VmSession::getData2() { return state_->fetchNumber<int16_t>(); }

int8_t VmSession::getData1() { return state_->fetchNumber<int8_t>(); }

}  // namespace beast
