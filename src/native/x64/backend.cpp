#include "native/x64/backend.hpp"

#include <algorithm>

#include "native/x64/layout.hpp"
#include "native/x64/operations.hpp"
#include "native/x64/selection.hpp"

namespace menagerie::native::x64 {
namespace {

using AsmLabel = asmjit::Label;

constexpr std::int32_t kPageSize = 4096;

class FirstError : public asmjit::ErrorHandler {
public:
    void handleError(asmjit::Error /*error*/, const char* text, asmjit::BaseEmitter* /*origin*/) override {
        if (message.empty()) message = text;
    }
    std::string message;
};

/// Writes a whole function: the frame, the blocks, and the stubs by which guards leave.
class FunctionWriter {
public:
    FunctionWriter(const Function& function, const Liveness& liveness, const Allocation& allocation,
                   const Target& target, std::span<const std::int64_t> exitAddends, ExitTable& exits,
                   asmjit::CodeHolder& code)
        : function_(function),
          liveness_(liveness),
          allocation_(allocation),
          exitAddends_(exitAddends),
          exits_(exits),
          writer_(function, liveness, allocation, target, code),
          assembler_(writer_.assembler()),
          entry_(assembler_.newLabel()),
          operations_(function, target, writer_, entry_),
          layout_(layOut(function, allocation)),
          labels_(function.blocks.size()),
          plainStubs_(function.exits.size()),
          pushed_(allocation.usedRegisters & kCalleeSaved),
          frameSize_(static_cast<std::int32_t>(allocation.slotCount * 8)) {}

    /// Returns the offset of the entry.
    std::size_t write() {
        for (const BlockId id : layout_.order) labels_[id] = assembler_.newLabel();
        const std::size_t entryOffset = assembler_.offset();
        writer_.bind(entry_);
        writePrologue();
        LoopId previousLoop = kNoLoop;
        for (std::size_t index = 0; index < layout_.order.size(); ++index) {
            const BlockId id = layout_.order[index];
            const Block& block = function_.blocks[id];
            const bool inHotLoop = block.loop != kNoLoop && !block.cold;
            if (inHotLoop && block.loop != previousLoop && function_.loops[block.loop].height == 0)
                assembler_.align(asmjit::AlignMode::kCode, function_.isLoopHeader(id) ? 16 : 32);
            previousLoop = block.loop;
            writer_.padJumps(isTight(block));
            writeBlock(id, index + 1 < layout_.order.size() ? layout_.order[index + 1] : kNoBlock);
        }
        writer_.padJumps(false);
        writeStubs();
        return entryOffset;
    }

private:
    static constexpr std::uint32_t kNoSite = UINT32_MAX;

    struct Stub {
        AsmLabel label;
        std::uint32_t site = kNoSite;
        std::int64_t code = 0;  ///< Of an exit with no stores, which has no site.
        InstId undo = Inst::kIdNone;
        Register overflowed = kNoRegister;
        Location term{};
    };

    [[nodiscard]] bool isStackAligned() const { return (frameSize_ / 8 + std::popcount(pushed_)) % 2 == 1; }

    /// Whether the block is in a short hot loop, or in a short function without loops. In longer code, padding jumps
    /// costs more than it saves.
    [[nodiscard]] bool isTight(const Block& block) const {
        constexpr Position kLongest = 64;
        if (block.cold || (block.loop == kNoLoop && !function_.loops.empty())) return false;
        if (block.loop == kNoLoop) return allocation_.results.size() <= kLongest;
        const Loop& loop = function_.loops[block.loop];
        return liveness_.startOf(loop.end) - liveness_.startOf(loop.header) <= kLongest;
    }

    void writePrologue() {
        bool calls = false;
        for (Position position = 0; position < liveness_.startOf(static_cast<BlockId>(labels_.size())); ++position)
            calls = calls || function_[liveness_.instructionAt(position)].op == Op::Call;
        if (calls && !isStackAligned()) frameSize_ += 8;
        forEachRegister(pushed_, [&](Register reg) { assembler_.push(gp(reg)); });
        // A frame of many pages touches each, so that it cannot step over the stack's guard page.
        std::int32_t remaining = frameSize_;
        for (; remaining >= kPageSize; remaining -= kPageSize) {
            assembler_.sub(x86::rsp, kPageSize);
            assembler_.mov(x86::ptr(x86::rsp), x86::rax);
        }
        if (remaining != 0) assembler_.sub(x86::rsp, remaining);
    }

    void writeEpilogue() {
        if (frameSize_ != 0) assembler_.add(x86::rsp, frameSize_);
        for (Register reg = kXmm0; reg-- > 0;)
            if ((pushed_ & only(reg)) != 0) assembler_.pop(gp(reg));
        assembler_.ret();
    }

    void writeBlock(BlockId id, BlockId next) {
        writer_.bind(labels_[id]);
        for (Position position = liveness_.startOf(id); position < liveness_.startOf(id + 1); ++position) {
            const ValueId value = liveness_.instructionAt(position);
            const Instruction& instruction = function_[value];
            const Register result = allocation_.results[position];
            for (const Move& move : allocation_.movesAt(position)) writer_.move(move.to, move.from);
            std::uint32_t index = liveness_.firstUseAt(position);
            for (const Use& use : liveness_.usesAt(position))
                if (use.kind != Use::Kind::Exit) operations_.place(use.value, allocation_.uses[index++]);

            if (value == function_.blocks[id].terminator) {
                writeTerminator(id, position, next);
            } else if (instruction.op == Op::Guard) {
                operations_.jumpIf(instruction.operands[0], instruction.inverted, stubFor(position));
            } else if (has(instruction.op, kExits)) {
                operations_.computeChecked(instruction, result, stubFor(position));
            } else if (liveness_.isUsed(value) || function_.hasEffect(instruction)) {
                operations_.compute(instruction, result);
            }
        }
    }

    void writeTerminator(BlockId id, Position position, BlockId next) {
        const Block& block = function_.blocks[id];
        const Instruction& terminator = function_[block.terminator];
        if (terminator.op == Op::Leave) return writer_.jump(stubFor(position));
        if (terminator.op == Op::Return) {
            writer_.move(Location::of(kRax), operations_.locationOf(terminator.operands[0]));
            return writeEpilogue();
        }
        writer_.moveAtOnce(allocation_.edgeMoves[id]);
        BlockId onward = layout_.destinations[block.targets[0]];
        if (terminator.op == Op::Branch && layout_.destinations[block.targets[1]] != onward) {
            BlockId other = layout_.destinations[block.targets[1]];
            // Of two jumps, the likelier should be the first, conditional one.
            const bool jumpsIfTrue =
                other == next || (onward != next && likelihood(id, onward) >= likelihood(id, other));
            if (jumpsIfTrue) std::swap(onward, other);
            operations_.jumpIf(terminator.operands[0], jumpsIfTrue, labels_[other]);
        }
        if (onward != next) writer_.jump(labels_[onward]);
    }

    [[nodiscard]] int likelihood(BlockId from, BlockId to) const {
        if (function_.blocks[to].cold) return 0;
        const LoopId loop = function_.blocks[from].loop;
        return loop != kNoLoop && function_.loops[loop].contains(to) ? 2 : 1;
    }

    AsmLabel addStub(Stub stub) {
        stub.label = assembler_.newLabel();
        stubs_.push_back(stub);
        return stub.label;
    }

    AsmLabel stubFor(Position position) {
        const Instruction& guard = function_[liveness_.instructionAt(position)];
        const auto exit = static_cast<std::size_t>(guard.immediate);
        Stub& shared = plainStubs_[exit];
        Stub stub{.label = {}, .code = function_.exitOf(guard).code};
        const std::uint32_t firstUse = liveness_.firstUseAt(position + 1) - guard.listSize;
        operands_.clear();
        for (std::uint32_t index = 0; index < guard.listSize; ++index) {
            const Location location = allocation_.uses[firstUse + index];
            operands_.push_back(describe(location, exitAddends_[guard.listStart + index]));
            if (location.isRegister() && location.reg() == allocation_.results[position]) {
                stub.undo = guard.op == Op::CheckedAdd ? Inst::kIdSub : Inst::kIdAdd;
                stub.overflowed = location.reg();
                stub.term = operations_.locationOf(guard.operands[1]);
            }
        }
        if (guard.listSize != 0) stub.site = exits_.addSite(exit, function_.exitOf(guard), operands_);
        if (stub.undo != Inst::kIdNone) return addStub(stub);
        if (!shared.label.isValid() || shared.site != stub.site) {
            shared.site = stub.site;
            shared.label = addStub(stub);
        }
        return shared.label;
    }

    /// The exit routine sees the registers as the first words of the frame, and the slots after them.
    ExitTable::Operand describe(Location location, std::int64_t addend) {
        if (location.isConstant()) return {ExitTable::Operand::kNoWord, wrappingAdd(addend, writer_.bitsOf(location))};
        dumped_ |= only(location.reg());
        const std::uint32_t firstSlot = static_cast<std::uint32_t>(dumpSize()) / 8;
        return {location.isRegister() ? location.index : firstSlot + allocation_.slots[location.index], addend};
    }

    [[nodiscard]] std::int32_t dumpSize() const { return kRegisterCount * 8 + (isStackAligned() ? 0 : 8); }

    void writeStubs() {
        if (stubs_.empty()) return;
        const AsmLabel viaTable = assembler_.newLabel();
        const AsmLabel epilogue = assembler_.newLabel();
        writer_.bind(viaTable);
        if (std::ranges::any_of(stubs_, [](const Stub& stub) { return stub.site != kNoSite; })) writeExitRoutine();
        writer_.bind(epilogue);
        writeEpilogue();
        for (const Stub& stub : stubs_) {
            writer_.bind(stub.label);
            if (stub.undo != Inst::kIdNone) writer_.emit(stub.undo, gp(stub.overflowed), writer_.operand(stub.term));
            const bool hasSite = stub.site != kNoSite;
            writer_.moveInteger(hasSite ? kScratch : kRax, hasSite ? stub.site : stub.code);
            writer_.jump(hasSite ? viaTable : epilogue);
        }
    }

    void writeExitRoutine() {
        assembler_.sub(x86::rsp, dumpSize());
        forEachRegister(dumped_, [&](Register reg) {
            const x86::Mem word = x86::qword_ptr(x86::rsp, reg * 8);
            if (reg < kXmm0) return writer_.emit(Inst::kIdMov, word, gp(reg));
            writer_.emit(kMoveDouble, word, xmm(reg));
        });
        writer_.moveInteger(kRdi, reinterpret_cast<std::intptr_t>(&exits_));
        assembler_.mov(x86::esi, gp(kScratch, 4));
        assembler_.mov(x86::rdx, x86::rsp);
        writer_.call(reinterpret_cast<std::intptr_t>(&ExitTable::take));
        assembler_.add(x86::rsp, dumpSize());
    }

    const Function& function_;
    const Liveness& liveness_;
    const Allocation& allocation_;
    std::span<const std::int64_t> exitAddends_;
    ExitTable& exits_;
    Writer writer_;
    x86::Assembler& assembler_;
    AsmLabel entry_;
    Operations operations_;
    Layout layout_;
    std::vector<AsmLabel> labels_;
    std::vector<Stub> stubs_;
    std::vector<Stub> plainStubs_;  ///< For each exit, its latest stub that undoes nothing.
    std::vector<ExitTable::Operand> operands_;
    RegisterSet dumped_ = 0;
    RegisterSet pushed_;
    std::int32_t frameSize_;
};

std::vector<std::int64_t> selectInstructions(Function& function, const Target& target) {
    expandOperations(function, target);
    std::vector<std::int64_t> exitAddends = deferExitAddends(function);
    fuseOperands(function);
    return exitAddends;
}

}  // namespace

Target hostTarget(bool baseline) {
    if (baseline) return {};
    constexpr std::array<std::uint32_t, 7> kSkylakeModels{0x4E, 0x55, 0x5E, 0x8E, 0x9E, 0xA5, 0xA6};
    const asmjit::CpuInfo& processor = asmjit::CpuInfo::host();
    const auto& features = processor.features().x86();
    return {.sse41 = features.hasSSE4_1(),
            .avx = features.hasAVX(),
            .bmi2 = features.hasBMI2(),
            .slowJumpsAtLineEnds = processor.isVendor("INTEL") && processor.familyId() == 6 &&
                                   std::ranges::count(kSkylakeModels, processor.modelId()) != 0};
}

Backend::Backend(Function& function, const Target& target)
    : function_(function),
      target_(target),
      exitAddends_(selectInstructions(function, target)),
      liveness_(function),
      allocation_(allocateRegisters(function, liveness_)) {}

std::size_t Backend::likelySize() const { return 16 * allocation_.results.size(); }

MachineCode Backend::assemble(std::uintptr_t address, bool withListing) const {
    FirstError error;
    asmjit::StringLogger logger;
    asmjit::CodeHolder code;
    if (code.init(asmjit::Environment::host(), address) != asmjit::kErrorOk) throw std::bad_alloc();
    code.setErrorHandler(&error);
    if (withListing) code.setLogger(&logger);

    MachineCode result;
    result.exits = std::make_shared<ExitTable>(function_.exits.size());
    result.entryOffset =
        FunctionWriter(function_, liveness_, allocation_, target_, exitAddends_, *result.exits, code).write();
    const asmjit::CodeBuffer& buffer = code.textSection()->buffer();
    result.bytes.assign(buffer.begin(), buffer.end());
    result.listing = logger.data();
    result.error = error.message;
    if (code.hasRelocEntries() && result.error.empty()) result.error = "an address is out of reach";
    return result;
}

}  // namespace menagerie::native::x64
