#include <gtest/gtest.h>

#include <beast/beast.hpp>
#include <cmath>
#include <thread>

namespace {

using beast::OpCode;
using beast::Program;
using beast::VmSession;
using Behavior = VmSession::VariableIoBehavior;
using Severity = beast::VirtualMachine::MessageSeverity;
constexpr auto kInt = Program::VariableType::Int32;
constexpr auto kLink = Program::VariableType::Link;

class RecordingMachine : public beast::CpuVirtualMachine {
public:
    using CpuVirtualMachine::info;

    std::vector<std::pair<Severity, std::string>> messages;

    VmSession finish(const Program& program) {
        VmSession session(program, 10, 2, 4);
        while (step(session, false)) {
        }
        return session;
    }

protected:
    void message(Severity severity, const std::string& text) noexcept override {
        messages.emplace_back(severity, text);
    }
};

/// Adds input 0 to output 1 for ever.
VmSession endlessAdder() {
    Program program;
    program.addVariableToVariable(0, true, 1, true);
    program.unconditionalJumpToAbsoluteAddress(0);
    VmSession session(program, 10, 2, 4);
    session.setVariableBehavior(0, Behavior::Input);
    session.setVariableBehavior(1, Behavior::Output);
    session.setVariableValue(0, true, 3);
    return session;
}

TEST(VmSession, TellsTheHostWhatWasWritten) {
    VmSession session = endlessAdder();
    EXPECT_EQ(session.getVariableBehavior(1, true), Behavior::Output);
    EXPECT_FALSE(session.hasOutputDataAvailable(1, true));
    EXPECT_THROW(session.hasOutputDataAvailable(0, true), std::invalid_argument);
    for (int round = 1; round <= 3; ++round) {
        EXPECT_EQ(session.run(200'000).status, VmSession::RunStatus::StepLimit);
        EXPECT_TRUE(session.hasOutputDataAvailable(1, true));
        EXPECT_EQ(session.getVariableValue(1, true), round * 300'000);
        EXPECT_FALSE(session.hasOutputDataAvailable(1, true));
    }
    EXPECT_EQ(session.getRuntimeStatistics().steps_executed, 600'000U);
}

TEST(VmSession, CopiesAreIndependent) {
    VmSession original = endlessAdder();
    original.run(200'000);
    VmSession copy = original;
    const VmSession::RuntimeStatistics& statistics = original.getRuntimeStatistics();
    copy.run(2);
    EXPECT_EQ(original.getVariableValue(1, true), 300'000);
    original = copy;
    EXPECT_EQ(statistics.steps_executed, 200'002U);
    VmSession moved = std::move(original);
    moved.run(200'000);
    EXPECT_EQ(moved.getVariableValue(1, true), 600'003);
}

TEST(VmSession, PerformsOperatorsAtOnce) {
    VmSession session(Program(20), 10, 2, 4);
    session.registerVariable(0, kInt);
    session.registerVariable(1, kLink);
    session.registerVariable(2, kInt);
    session.setVariable(1, 2, false);
    session.setVariable(0, 5, true);
    session.addVariableToVariable(0, 1, false, true);
    session.bitShiftVariable(2, true, 2);
    session.rotateVariable(2, true, -1);
    session.subtractVariableFromVariable(0, 2, true, true);
    EXPECT_EQ(session.getRealVariableIndex(1, true), 2);
    session.appendVariableToPrintBuffer(1, true, false);
    session.setStringTableEntry(1, "text");
    session.printStringFromStringTable(1);
    EXPECT_EQ(session.getPrintBuffer(), "5text");
    EXPECT_EQ(session.getStringTableEntry(1), "text");
    session.relativeJumpToAddressIfVariableGt0(0, true, 16);
    EXPECT_EQ(session.getData4(), 0);
    EXPECT_TRUE(session.isAtEnd());
    session.terminate(4);
    EXPECT_EQ(session.getRuntimeStatistics().return_code, 4);
    EXPECT_EQ(session.getRuntimeStatistics().steps_executed, 0U);

    session.reset();
    EXPECT_FALSE(session.isAtEnd());
    EXPECT_EQ(session.getPrintBuffer(), "");
    EXPECT_THROW(session.getVariableValue(0, true), std::invalid_argument);
    EXPECT_THROW(session.getStringTableEntry(1), std::out_of_range);
}

TEST(VmSession, ThrowsTheStandardExceptionOfEachFault) {
    VmSession session(Program(1), 1, 1, 1);
    EXPECT_THROW(session.registerVariable(1, kInt), std::out_of_range);
    session.setVariableBehavior(-1, Behavior::Store);
    EXPECT_THROW(session.registerVariable(0, kInt), std::overflow_error);
    EXPECT_THROW(session.unregisterVariable(0), std::invalid_argument);
    EXPECT_THROW(session.popTopItemFromStack(-1, true), std::underflow_error);
    EXPECT_THROW(session.moduloVariableByConstant(-1, true, 0), std::invalid_argument);
    EXPECT_THROW(session.setStringTableEntry(0, "ab"), std::length_error);
    EXPECT_THROW(session.printStringFromStringTable(0), std::out_of_range);
    EXPECT_THROW(session.loadStringItemIntoVariables(0, -1, true), std::invalid_argument);
    EXPECT_THROW(session.getData2(), std::underflow_error);
    session.setMaximumPrintBufferLength(2);
    session.appendToPrintBuffer("ab");
    EXPECT_THROW(session.appendToPrintBuffer("c"), std::overflow_error);
    session.clearPrintBuffer();
    session.appendToPrintBuffer("c");
    session.setMemoryLimit(0);
    EXPECT_THROW(session.setVariableBehavior(5, Behavior::Input), std::overflow_error);
}

TEST(VmSession, RunReportsAFaultAsAValueAndGoesOn) {
    Program program;
    program.noop();
    program.bitWiseInvertVariable(4, true);
    program.terminate(7);
    VmSession session(Program(), 10, 0, 0);
    session.load(program.getData());
    const VmSession::RunResult result = session.run(100);
    EXPECT_EQ(result.status, VmSession::RunStatus::Faulted);
    EXPECT_EQ(result.fault, VmSession::Fault::UndeclaredVariable);
    EXPECT_EQ(result.steps, 1U);
    EXPECT_EQ(result.fault_address, 1);
    EXPECT_EQ(result.message(), "variable 4 is not declared");
    EXPECT_EQ(session.run(100).status, VmSession::RunStatus::Finished);
    EXPECT_EQ(session.getRuntimeStatistics().return_code, 7);
}

TEST(VmSession, LoadForgetsTheCodeOfTheLastProgram) {
    VmSession session = endlessAdder();
    session.run(200'000);
    Program program;
    program.subtractConstantFromVariable(1, 1, true);
    program.unconditionalJumpToAbsoluteAddress(0);
    session.load(program.getData());
    session.setVariableBehavior(0, Behavior::Input);
    session.setVariableBehavior(1, Behavior::Output);
    session.run(200'000);
    EXPECT_EQ(session.getVariableValue(1, true), -100'000);
}

TEST(VmSession, IsInterruptedFromAnotherThread) {
    for (const bool native : {true, false}) {
        VmSession session = endlessAdder();
        session.setNativeCodeEnabled(native);
        std::thread other([&session] {
            std::this_thread::sleep_for(std::chrono::milliseconds(20));
            session.interrupt();
        });
        EXPECT_EQ(session.run(UINT64_MAX).status, VmSession::RunStatus::Interrupted);
        other.join();
        EXPECT_EQ(session.run(10).steps, 10U);
    }
}

TEST(VmSession, CallsTheHost) {
    Program program;
    program.declareVariable(0, kInt);
    program.performSystemCall(1, 2, 0, true);
    program.unconditionalJumpToRelativeAddress(-13);
    VmSession session(program, 10, 0, 0);
    session.registerSystemCall(1, 2, [](VmSession& caller) {
        if (caller.getVariableValue(0, true) == 100'000) throw std::runtime_error("enough");
        return caller.getVariableValue(0, true) + 1;
    });
    VmSession moved = std::move(session);
    EXPECT_THROW(moved.run(UINT64_MAX), std::runtime_error);
    EXPECT_EQ(moved.getVariableValue(0, true), 100'000);
    moved.registerSystemCall(1, 2, nullptr);
    EXPECT_EQ(moved.run(10).fault, VmSession::Fault::UnknownSystemCall);
}

TEST(VmSession, RepeatsRandomValuesOnlyWhenSeeded) {
    const auto draw = [](VmSession session) {
        session.loadRandomValueIntoVariable(0, true);
        session.loadRandomValueIntoVariable(1, true);
        return std::pair(session.getVariableValue(0, true), session.getVariableValue(1, true));
    };
    VmSession session = endlessAdder();
    session.loadRandomValueIntoVariable(0, true);
    EXPECT_NE(draw(session), draw(session));
    session.setRandomSeed(1);
    EXPECT_EQ(draw(session), draw(session));
}

TEST(CpuVirtualMachine, CountsEachInstructionBegun) {
    VmSession session(Program(std::vector<unsigned char>{0x00, 0xff, 0x03, 0x05, 0x00, 0x09, 0x00}), 1, 0, 0);
    RecordingMachine machine;
    const VmSession::RuntimeStatistics& statistics = session.getRuntimeStatistics();
    EXPECT_TRUE(machine.step(session, false));
    EXPECT_THROW(machine.step(session, false), std::invalid_argument);
    EXPECT_FALSE(machine.step(session, false));
    EXPECT_FALSE(machine.step(session, false));
    EXPECT_TRUE(statistics.terminated);
    EXPECT_EQ(statistics.executed_indices, (std::set<uint32_t>{1, 2, 3}));
    EXPECT_EQ(statistics.operator_executions.at(static_cast<OpCode>(-1)), 1U);

    session.resetRuntimeStatistics();
    EXPECT_TRUE(machine.step(session, false));
    EXPECT_THROW(machine.step(session, true), std::underflow_error);
    EXPECT_FALSE(machine.step(session, false));
    EXPECT_FALSE(statistics.abnormal_exit);
    EXPECT_FALSE(machine.step(session, false));
    EXPECT_TRUE(statistics.abnormal_exit);
    ASSERT_EQ(machine.messages.size(), 1U);
    EXPECT_EQ(machine.messages[0].first, Severity::Panic);
}

TEST(VirtualMachine, FiltersItsMessages) {
    Program program;
    program.noop();
    program.terminate(1);
    RecordingMachine machine;
    machine.setMinimumMessageSeverity(Severity::Debug);
    machine.finish(program);
    machine.setSilent(true);
    machine.info("unheard");
    EXPECT_EQ(machine.messages, (decltype(machine.messages){{Severity::Debug, "exit 1"}}));
}

TEST(CpuVirtualMachine, LogsToStandardOutput) {
    VmSession session(Program(), 0, 0, 0);
    testing::internal::CaptureStdout();
    beast::CpuVirtualMachine().step(session, false);
    std::string line = testing::internal::GetCapturedStdout();
    EXPECT_EQ(line.erase(12, 19), "\x1B[1;31;107m[ PNC] There is no instruction at address 0.\x1B[0m\n");
}

TEST(Evaluators, ScoreASteppedSession) {
    Program program(6);
    program.noop();
    program.terminate(0);
    const VmSession session = RecordingMachine().finish(program);
    const auto usage = std::make_shared<beast::OperatorUsageEvaluator>(OpCode::NoOp);
    const auto statistics = std::make_shared<beast::RuntimeStatisticsEvaluator>(0.2, 0.3);
    EXPECT_EQ(usage->evaluate(session), 0.5);
    EXPECT_DOUBLE_EQ(statistics->evaluate(session), 0.2 * 0.5 + 0.3 * 0.8 + 0.5 * 0.6);
    EXPECT_EQ(usage->evaluate(endlessAdder()) + statistics->evaluate(endlessAdder()), 0);
    EXPECT_THROW(beast::RuntimeStatisticsEvaluator(0.6, 0.6), std::invalid_argument);

    beast::AggregationEvaluator all;
    EXPECT_THROW(all.evaluate(session), std::invalid_argument);
    EXPECT_THROW(all.addEvaluator(nullptr, 1, false), std::invalid_argument);
    EXPECT_THROW(all.addEvaluator(usage, -1, false), std::invalid_argument);
    all.addEvaluator(usage, 0, false);
    EXPECT_TRUE(std::isnan(all.evaluate(session)));
    all.addEvaluator(usage, 1, false);
    all.addEvaluator(statistics, 3, true);
    EXPECT_DOUBLE_EQ(all.evaluate(session), 0.25 * 0.5 + 0.75 * (1 - 0.64));
}

}  // namespace
