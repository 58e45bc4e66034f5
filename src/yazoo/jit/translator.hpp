#pragma once

#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "yazoo/builtins/native_function.hpp"
#include "yazoo/jit/emitter.hpp"
#include "yazoo/jit/jit.hpp"
#include "yazoo/objects/number.hpp"
#include "yazoo/objects/search_path.hpp"

namespace menagerie::yazoo::jit {

/// How a quick define, or the `Reserve` before it, seeks its name.
inline Search searchFor(const Instruction& define) {
    return (define.flags & kAddMembers) != 0 ? Search::DefineInPlace : Search::Name;
}

/// Turns a hot loop or function into IR, in one pass over its register form.
///
/// Script variables stay in memory, and every store to one is made at once; the optimiser removes the loads.
/// Temporaries and inlined frames exist only as `Known` values until a helper, a call or an exit needs them. So a
/// failed guard has nothing to undo: it writes those out and the interpreter runs the instruction again. All of an
/// instruction's guards come before its first effect. What has no short translation calls the general routine.
///
/// Names are looked up now, in the objects that the block last ran in. If those are always the same objects, their
/// addresses are built in and they are watched for changes; otherwise the code checks where their members are.
class Translator {
public:
    static constexpr std::uint32_t kLongestRegion = 6000;

    /// What has to be settled before the pass, but may turn out wrong during it.
    struct Plan {
        /// A function that calls itself writes its frames only if the call hands over. Nothing may need to see them.
        bool defersFrames = false;
        /// It has fallbacks, whose share of its work must be known.
        bool countsWork = false;
        bool addsMembers = false;
    };

    Translator(Jit& jit, Region& region, Frame& frame, Plan& plan);

    /// Nothing if the plan was wrong, which it then mends.
    std::optional<native::Builder> translate();

private:
    /// A jump whose target is still to come.
    struct Edge {
        native::Label label;
        State state;
    };

    /// A new object whose constructors are being inlined.
    struct Building {
        Shape* shape;  ///< What it is likely to have by now.
        /// Names whose define has begun: those that were added in full at once, and those that are pending.
        std::vector<Word> added{};
        std::vector<Word> pending{};
    };

    /// The region's own frame, or that of an inlined call.
    struct Activation {
        Block* block;
        Activation* caller = nullptr;
        std::size_t depth = 0;
        std::int32_t base = 0;           ///< In bytes from the region's own frame.
        std::size_t firstTemporary = 0;  ///< In the state.
        Instruction* ip = nullptr;
        Ssa self{};
        // None for the region's own frame, if they have to be read from it.
        Ssa instance{};
        Ssa path{};
        const Variable* sampleSelf = nullptr;
        const Scope* samplePath = nullptr;
        /// If set, `path` stops at that one's object, and goes on with its path.
        const Activation* pathOwner = nullptr;
        std::map<std::uint32_t, std::vector<Edge>> edges{};
        std::map<std::uint32_t, native::Label> loopHeads{};
        std::vector<Edge> returns{};
        /// Set if another code's block follows this one; then these are the ways to it.
        Ssa sequence{};
        std::uint32_t code = 0;
        bool mayGoOn = false;  ///< That block has run before.
        std::vector<Edge> ends{};
        Building* building = nullptr;
        /// Where the guards of the current instruction go, if not to exits.
        std::optional<native::Label> fallback{};
        bool fallbackIsUsed = false;
    };

    /// One instance of a composite.
    struct Object {
        Ssa variable;
        Ssa offset;
        const Variable* sample = nullptr;
    };

    /// A member that has been found.
    struct Reached {
        Object owner;
        Member member;
        Ssa slot;                    ///< Its address.
        Ssa restriction{};           ///< It is sure to be that of `member` only after `checkRestriction`.
        Variable* target = nullptr;  ///< If it is fixed and the owner is watched.
        const Variable* sample = nullptr;
        Ssa position{};
    };

    /// The one member of an array.
    struct Array : Reached {
        Ssa indices;
    };

    /// A slot that can be pointed elsewhere, and the variable that it is part of.
    struct Link {
        Ssa slot;
        Ssa holder;
        std::int64_t part;
    };

    /// How to make sure of the members of an object that is not watched.
    struct Checking {
        bool expectsPosition;
        Reason ifPositionDiffers;
    };

    struct Numeric {
        Ssa value;
        bool isInteger;
    };

    // translator.cpp: the pass itself.
    void checkEntry();
    void translateBlock(Activation& activation, std::uint32_t first, std::uint32_t last);
    bool translateInstruction();
    void translateStep();
    void translateWithFallback();
    void general();
    /// For a shortcut of the interpreter: translates the instructions that it jumps over instead.
    bool takeGeneralWay();
    bool trap();
    void jumpTo(std::uint32_t target, Ssa condition = {});
    void decide(Ssa condition);
    void loop();
    void requireStep();
    void countStep();
    void countWork(std::int64_t instructions);
    void pollSignal();
    void merge(std::vector<Edge>& edges, std::size_t live);
    [[nodiscard]] Instruction& instruction() const { return *current_->ip; }
    [[nodiscard]] std::uint32_t position() const {
        return static_cast<std::uint32_t>(current_->ip - current_->block->code.data());
    }
    [[nodiscard]] bool isMarked(std::uint8_t caution) const { return (instruction().caution & caution) != 0; }
    /// The reason for a guard that the instruction can do without once it is polymorphic.
    [[nodiscard]] Reason variesOrUnusual() const { return isMarked(kPolymorphic) ? Reason::Unusual : Reason::Varies; }
    [[nodiscard]] bool isCautious(Reason reason) const {
        return (current_->block->selfCaution & cautionBit(reason)) != 0;
    }

    // translate_frames.cpp: keeping the frames in memory true.
    using Writer = std::function<void(std::int32_t offset, native::Storage, native::AliasClass, Ssa)>;
    void writeFrames(const Writer& write, bool forExit);
    void writeHeader(const Writer& write, const Activation& activation, bool forExit);
    void writeKnown(const Writer& write, std::int32_t offset, const Known& known);
    [[nodiscard]] Writer storer();
    void flush();
    /// Stores one temporary, and what it may have borrowed from, but no frame.
    void storeWithLenders(std::size_t index);
    /// Stores a value in its full form, at `base + offset`.
    void publish(Ssa base, std::int32_t offset, const Known& known, Group group);
    void publish(std::size_t index);
    std::vector<native::Exit::Store> exitStores();
    native::ExitId exit(Reason reason);
    native::ExitId exitWith(Reason reason, Instruction& blamed, std::vector<native::Exit::Store> stores);
    native::ExitId exitDisturbed(std::vector<native::Exit::Store> stores);
    void guard(Ssa condition, Reason reason = Reason::Unusual);
    void leaveAt(std::uint32_t target);
    [[nodiscard]] static std::size_t indexOf(const Activation& activation, Operand operand) {
        return activation.firstTemporary + (operand - kFrameHeaderBytes) / kRegisterBytes;
    }
    Known& temporaryAt(const Activation& activation, Operand operand);
    [[nodiscard]] std::int32_t offsetOf(std::size_t index) const;
    Ssa registerAddress(Operand operand) { return out_.plus(out_.state(), current_->base + operand); }
    void setResult(Known known);

    // translate_objects.cpp: names, members and indices.
    Object self();
    Ssa pathOf(const Activation& activation);
    Variable* watched(Ssa variable, std::optional<Word> id = std::nullopt);
    /// A constant if the instruction has pinned it.
    Ssa shapeOf(Ssa variable, Group group = kStructure);
    /// Checks for this very shape, which spares the instruction all other checks of the object's members.
    bool pinShape(Ssa variable, const Variable* sample, Reason otherwise);
    std::optional<Reached> reach(const Object& object, const Shape* sample, Word id, Checking checking);
    bool checkAbsent(const Object& object, const Shape& sample, Word id);
    Ssa findPosition(Ssa shape, const Member& member, std::uint32_t likely, Checking checking);
    Ssa memberAt(Ssa shape, Ssa position);
    /// Each level of a recursion has only the members that it has defined: one that has this one, or else `sample`.
    [[nodiscard]] const Variable* twinWith(const Variable& sample, Word id) const;
    std::optional<Reached> reachName(const NameSite& name, Search how);
    Object enterScope(Ssa scope, const Scope& sample);
    std::optional<Known> readMember(const Reached& reached, Kind guess);
    Known readLink(Ssa slot, Ssa instance, std::int64_t part, Kind guess, std::uint16_t flags);
    Ssa loadSlot(Ssa slot, Field field, std::int64_t part);
    std::optional<Known> read(Operand operand);
    Known readValueAt(Ssa value, Group group, Kind guess);
    /// Makes sure of the kind of a value that is not void.
    std::optional<Known> checked(std::optional<Known> known);
    std::optional<Known> readChecked(Operand operand) { return checked(read(operand)); }
    std::optional<Known> readCheckedOrRange(Operand operand);
    std::optional<Object> asComposite(std::optional<Known> known);
    std::optional<Object> readComposite(Operand operand) { return asComposite(read(operand)); }
    /// An element, checked or not, or void.
    std::optional<Known> readInstance(Operand operand);
    std::optional<Reached> reachMember();
    /// Checks that a variable is no part of an array.
    void requireSingle(Ssa variable);
    bool same();

    // translate_numbers.cpp
    native::Address dataOf(const Known& scalar);
    Ssa loadScalar(const Known& scalar);
    std::optional<Numeric> numberOf(std::optional<Known> known);
    std::optional<Numeric> readNumber(Operand operand) { return numberOf(readChecked(operand)); }
    std::optional<Ssa> readIndex(Operand operand);
    Ssa toReal(const Numeric& number) { return number.isInteger ? out_.toDouble(number.value) : number.value; }
    Ssa toInteger(const Numeric& number);
    Ssa convert(const Numeric& number, Kind kind);
    std::optional<Known> readTarget(Operand operand);
    std::optional<Ssa> valueFor(const Known& target, Operand source);
    std::optional<Numeric> calculate(Arithmetic operation, const Numeric& left, const Numeric& right);
    bool arithmetic();
    Ssa compareNumbers(const Numeric& left, const Numeric& right, unsigned outcomes);
    bool comparison();
    bool logic();
    bool readPrimitive();
    bool assign();
    bool assignLists();

    // translate_defines.cpp
    bool quickDefine();
    void checkRestriction(const Reached& target);
    /// A guess, for `checkType`.
    [[nodiscard]] const Type* typeOf(const Known& source) const;
    bool checkType(const Known& source, const Type* type, Reason otherwise = Reason::Unusual);
    bool declare(const Reached& target, const Known& source);
    /// The paths that a new variable of the type of `source` gets.
    std::optional<Ssa> pathsOf(const Known& source, const Type& type);
    bool copyComposite(const Reached& target, const Known& source);
    bool relink(const Reached& target, const Link& link, bool updatesMember);
    void storeSlot(const Link& link, Ssa variable, Ssa offset, Ssa width);

    // translate_allocation.cpp
    Ssa allocate(const Cell& header, std::size_t bytes);
    Ssa makeRecipe(const Type& type, Ssa paths, Word block);
    Ssa makeScalar(const Type& type, Ssa data, native::Storage storage);
    Ssa boxed(const Known& scalar);
    Ssa makeComposite(const Shape& shape, Ssa paths, std::size_t room);
    void initializeSlot(Ssa object, std::uint32_t position, Ssa target, std::uint32_t width);
    /// A clone of the type's prototype if it has one, else a new variable.
    Ssa makeInstance(const Type& type, Ssa paths);
    /// The scope that braces get there.
    Ssa scopeOf(const Activation& activation);
    bool makeList();

    // translate_constructors.cpp: the defines that give a new object its members.
    /// Returns false if the instruction is none of them.
    bool build();
    bool declareMember(Instruction& define, Word id, const Known& source);
    /// `target` makes what the member points at.
    bool addMember(Instruction& define, const Member& member, const std::function<Ssa()>& target);
    bool reserveMember();

    // translate_places.cpp: the left sides of defines.
    Known placeOf(const Reached& reached, std::uint16_t flags);
    /// Reads the first operand back from the frame if it was a place.
    void recallPlace();
    bool placeOfName();
    bool placeStep();
    /// The member of a place, as it is now.
    std::optional<Reached> reachPlace(const Known& place);
    /// The slot that a place of one index has to itself, if it has one.
    std::optional<Link> linkAt(const Reached& reached, Ssa first);
    std::optional<Known> valueAt(const Known& place);
    bool define();
    bool declareAt(const Reached& target, const Known& place, const Known& source);
    bool finishDefine();

    // translate_arrays.cpp: indices, and changes to their number.
    std::optional<Array> reachArray(const Object& array, const Shape* sample, bool needsOnlyIndices = false);
    Ssa columnOf(const Array& array);
    bool index();
    /// Checks that no register of the region's own frames would be left behind if the elements moved.
    bool requireUnused(const Array& array, std::size_t temporaries);
    /// Whether it can; `temporaries` of the state are in use apart from the operands.
    bool resize(const Array& array, Ssa length, std::size_t temporaries);
    bool edit(const Array& array, Ssa first, std::int64_t change, std::size_t temporaries);
    /// In bytes, for an array of numbers or strings that is checked to be free to change its size.
    Ssa capacityOf(const Array& array);
    void push(const Array& array);
    void pop(const Array& array);
    bool insertOrDelete(const Array& array, Ssa index);

    // translate_ranges.cpp: copying and comparing many elements at once.
    Known rangeOfAll(const Array& array);
    bool stepToRange(const Array& array);
    bool memberOfRange(const Known& range);
    /// A range, or an array of numbers or strings as the range of all its elements.
    std::optional<Known> asRange(const Known& known);
    /// Leaves work on many elements to the general routine, which can be stopped part of the way.
    void requireShort(Ssa count);
    Ssa addressOf(const Known& range);
    Ssa bytesIn(const Known& range);
    /// Adds the ranges of primitives that go together in two ranges of one length.
    bool pairColumns(const Known& left, const Known& right, std::vector<std::pair<Known, Known>>& pairs);
    void copyRange(const Known& target, const Known& source);
    bool copyInstances(const Known& target, const Known& source);
    Known rangeOfOne(const Known& element);
    /// Sees to it that `left`, which covers `range`, has `count` elements.
    bool fitTo(const Known& left, const Known& range, Ssa count);
    /// `left` is a composite, a range or a place.
    bool assignMany(const Known& left);
    bool compareMany(const Known& left, const Known& right);
    bool copyAll();

    // translate_strings.cpp
    std::optional<Ssa> readText(Operand operand);
    Ssa lengthOf(Ssa text);
    Ssa byteOf(Ssa text, Ssa index);
    Ssa letter(Ssa byte);
    Ssa areSameText(Ssa left, Ssa right);
    std::optional<Ssa> extract(std::span<const Operand> operands);
    bool printString(std::span<const Operand> operands);
    bool forceAssign();

    // translate_mixed.cpp: numbers that are now an slong and now a double.
    Known readMixedAt(Ssa value, Group group);
    Known certainly(Known number, Kind kind);
    /// If the instruction reads such a number, translates it once for each kind.
    bool splitByKind();
    [[nodiscard]] std::vector<std::size_t> temporariesRead() const;

    // translate_arguments.cpp
    Ssa argumentsOf(const Activation& activation);
    /// The head of the region's own argument list, which is checked to be registers still.
    Ssa unbuiltArguments();
    [[nodiscard]] const Activation* argumentOwner() const;
    std::optional<Known> inlinedArgument(const Activation& owner, std::uint32_t index, Kind guess);
    [[nodiscard]] const Value* sampleArgument(std::int64_t index) const;
    bool argument();
    bool argumentCount();
    bool skipOptions();
    /// Jumps past the general way if it can run them, and else goes on with it.
    void runOptions(const Object& options);
    bool inlineOptions(const Object& options, const Activation& owner);

    // translate_calls.cpp
    bool call();
    std::vector<const Type*> likelyCallees(const Object& function);
    void callAnyFunction(const Object& function);
    bool construct();
    /// Runs block `number` of each code of `type` in `object`. Returns false, having done nothing, if it cannot.
    bool enter(const Object& object, const Type& type, Word number, Building* building = nullptr);
    Activation activationFor(const Object& object, Block* block);
    void chooseSamples(Activation& callee, std::uint32_t code);
    Ssa pathAt(Ssa paths, const Type& type, std::uint32_t code);
    [[nodiscard]] bool fitsBudget(std::int32_t frameBytes) const;
    [[nodiscard]] bool shouldInline(const Activation& callee) const;
    void assumeUsualPlace(Activation& callee);
    void startCall(bool polls);
    void publishArguments();
    /// `block` is the address of the callee's, which need not be known.
    void nativeCall(Activation& callee, Ssa block);
    void callSelf(Activation& callee);
    bool returnValue(Operand operand);

    // translate_records.cpp: `=` between records and lists of single values.
    using Fields = std::optional<std::vector<Known>>;
    Fields readFields(Operand record, const Shape* sample);
    Fields readItems(bool areTargets);
    Fields readArguments();
    bool copyFields(const Fields& targets, const Fields& sources);
    /// Those of a range or a place, which is checked to have `count`.
    Fields readElements(Operand operand, std::uint32_t count);
    bool assignRecord();
    /// For a list that is made only to be copied into a range: makes the copy, and no list.
    bool listIntoRange();
    /// For a list that an inlined call returns only to have it copied: makes the copy, and no list.
    bool returnFields();

    // translate_library.cpp: functions that are written in C or C++.
    /// For a function that has been checked to be the one that was called last.
    bool quickCall(const Object& function);
    std::optional<Known> pick(Ordering wanted);
    /// The address of the numbers of this kind that a variable, an array or a range is.
    std::optional<Ssa> pointerTo(const Known& item, Kind kind);
    std::optional<Ssa> directArgument(const DirectCall& direct, std::size_t index);
    /// For the functions that are a few instructions.
    std::optional<Ssa> inlineFunction(const NativeFunction& function, std::span<const Ssa> arguments);
    bool directCall();

    // translate_builtins.cpp
    bool builtin();
    std::optional<Ssa> integerBuiltin(BuiltinId id, std::span<const Operand> operands);
    std::optional<Ssa> realBuiltin(BuiltinId id, std::span<const Operand> operands);
    bool yield(RegisterId id, Ssa value);

    /// What the region's inlined frames, and the frames that it calls, may add to its own.
    static constexpr std::int32_t kFrameBudget = 32 * 1024;
    static constexpr std::size_t kDeepestInlining = 6;

    Jit& jit_;
    Machine& machine_;
    Region& region_;
    Frame& frame_;
    Emitter out_;
    Activation root_;
    Activation* current_ = &root_;
    State state_;
    /// The exits of the current instruction, while they are good.
    std::map<Reason, native::ExitId> exits_;
    unsigned exitsBranches_ = 0;
    /// If set, it is the exit of every guard.
    std::optional<native::ExitId> onlyExit_;
    std::vector<std::pair<Ssa, const Shape*>> pinnedShapes_;
    /// The doubles that are an integer divided by a positive constant, or that rounded down, by their IDs.
    std::map<std::uint32_t, std::pair<Ssa, Ssa>> quotients_;
    /// The byte of each string that is sure to have just one, by its ID.
    std::map<std::uint32_t, Ssa> letters_;
    /// The objects that the block is running in, further out in a recursion.
    std::vector<const Variable*> outerSelves_;
    Plan& plan_;
    bool hasFallbacks_ = false;
    bool addsMembers_ = false;
    bool hasDeferredFrames_ = false;
    /// Something that it calls looks at the frames below the region's own.
    bool needsFrames_ = false;
};

/// The IR for `region`, whose entry point `frame` has reached.
native::Builder translate(Jit& jit, Region& region, Frame& frame);

}  // namespace menagerie::yazoo::jit
