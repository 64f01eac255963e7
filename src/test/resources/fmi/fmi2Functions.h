/* Plays the header that an importing tool supplies. It declares the 44 functions of FMI 2.0 with the standard's types. As the
 * standard's header does, it renames each by a macro if FMI2_FUNCTION_PREFIX is defined, and otherwise exports it. */
#include <stdlib.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef void *fmi2Component, *fmi2ComponentEnvironment, *fmi2FMUstate;
typedef unsigned int fmi2ValueReference;
typedef double fmi2Real;
typedef int fmi2Integer, fmi2Boolean;
typedef char fmi2Char, fmi2Byte;
typedef const fmi2Char *fmi2String;
typedef enum { fmi2OK, fmi2Warning, fmi2Discard, fmi2Error, fmi2Fatal, fmi2Pending } fmi2Status;
typedef enum { fmi2ModelExchange, fmi2CoSimulation } fmi2Type;
typedef enum { fmi2DoStepStatus, fmi2PendingStatus, fmi2LastSuccessfulTime, fmi2Terminated } fmi2StatusKind;
typedef void (*fmi2CallbackLogger)(fmi2ComponentEnvironment, fmi2String, fmi2Status, fmi2String, fmi2String, ...);

/* The members are const in FMI 2.0.0, and not in later versions. Sources that accept the first accept both. */
typedef struct {
  const fmi2CallbackLogger logger;
  void *(*const allocateMemory)(size_t, size_t);
  void (*const freeMemory)(void *);
  void (*const stepFinished)(fmi2ComponentEnvironment, fmi2Status);
  const fmi2ComponentEnvironment componentEnvironment;
} fmi2CallbackFunctions;

typedef struct {
  fmi2Boolean newDiscreteStatesNeeded, terminateSimulation, nominalsOfContinuousStatesChanged, valuesOfContinuousStatesChanged;
  fmi2Boolean nextEventTimeDefined;
  fmi2Real nextEventTime;
} fmi2EventInfo;

#ifdef FMI2_FUNCTION_PREFIX
#define EXPORTED
#define GLUED(prefix, function) prefix##function
#define EXPANDED(prefix, function) GLUED(prefix, function)
#define NAMED(function) EXPANDED(FMI2_FUNCTION_PREFIX, function)
#else
#define EXPORTED __attribute__((visibility("default")))
#define NAMED(function) function
#endif

#define fmi2GetTypesPlatform NAMED(fmi2GetTypesPlatform)
EXPORTED const char *fmi2GetTypesPlatform(void);
#define fmi2GetVersion NAMED(fmi2GetVersion)
EXPORTED const char *fmi2GetVersion(void);
#define fmi2Instantiate NAMED(fmi2Instantiate)
EXPORTED fmi2Component fmi2Instantiate(fmi2String, fmi2Type, fmi2String, fmi2String, const fmi2CallbackFunctions *, fmi2Boolean, fmi2Boolean);
#define fmi2FreeInstance NAMED(fmi2FreeInstance)
EXPORTED void fmi2FreeInstance(fmi2Component);
#define fmi2SetDebugLogging NAMED(fmi2SetDebugLogging)
EXPORTED fmi2Status fmi2SetDebugLogging(fmi2Component, fmi2Boolean, size_t, const fmi2String[]);
#define fmi2SetupExperiment NAMED(fmi2SetupExperiment)
EXPORTED fmi2Status fmi2SetupExperiment(fmi2Component, fmi2Boolean, fmi2Real, fmi2Real, fmi2Boolean, fmi2Real);
#define fmi2EnterInitializationMode NAMED(fmi2EnterInitializationMode)
EXPORTED fmi2Status fmi2EnterInitializationMode(fmi2Component);
#define fmi2ExitInitializationMode NAMED(fmi2ExitInitializationMode)
EXPORTED fmi2Status fmi2ExitInitializationMode(fmi2Component);
#define fmi2Terminate NAMED(fmi2Terminate)
EXPORTED fmi2Status fmi2Terminate(fmi2Component);
#define fmi2Reset NAMED(fmi2Reset)
EXPORTED fmi2Status fmi2Reset(fmi2Component);
#define fmi2GetReal NAMED(fmi2GetReal)
EXPORTED fmi2Status fmi2GetReal(fmi2Component, const fmi2ValueReference[], size_t, fmi2Real[]);
#define fmi2SetReal NAMED(fmi2SetReal)
EXPORTED fmi2Status fmi2SetReal(fmi2Component, const fmi2ValueReference[], size_t, const fmi2Real[]);
#define fmi2GetInteger NAMED(fmi2GetInteger)
EXPORTED fmi2Status fmi2GetInteger(fmi2Component, const fmi2ValueReference[], size_t, fmi2Integer[]);
#define fmi2SetInteger NAMED(fmi2SetInteger)
EXPORTED fmi2Status fmi2SetInteger(fmi2Component, const fmi2ValueReference[], size_t, const fmi2Integer[]);
#define fmi2GetBoolean NAMED(fmi2GetBoolean)
EXPORTED fmi2Status fmi2GetBoolean(fmi2Component, const fmi2ValueReference[], size_t, fmi2Boolean[]);
#define fmi2SetBoolean NAMED(fmi2SetBoolean)
EXPORTED fmi2Status fmi2SetBoolean(fmi2Component, const fmi2ValueReference[], size_t, const fmi2Boolean[]);
#define fmi2GetString NAMED(fmi2GetString)
EXPORTED fmi2Status fmi2GetString(fmi2Component, const fmi2ValueReference[], size_t, fmi2String[]);
#define fmi2SetString NAMED(fmi2SetString)
EXPORTED fmi2Status fmi2SetString(fmi2Component, const fmi2ValueReference[], size_t, const fmi2String[]);
#define fmi2GetFMUstate NAMED(fmi2GetFMUstate)
EXPORTED fmi2Status fmi2GetFMUstate(fmi2Component, fmi2FMUstate *);
#define fmi2SetFMUstate NAMED(fmi2SetFMUstate)
EXPORTED fmi2Status fmi2SetFMUstate(fmi2Component, fmi2FMUstate);
#define fmi2FreeFMUstate NAMED(fmi2FreeFMUstate)
EXPORTED fmi2Status fmi2FreeFMUstate(fmi2Component, fmi2FMUstate *);
#define fmi2SerializedFMUstateSize NAMED(fmi2SerializedFMUstateSize)
EXPORTED fmi2Status fmi2SerializedFMUstateSize(fmi2Component, fmi2FMUstate, size_t *);
#define fmi2SerializeFMUstate NAMED(fmi2SerializeFMUstate)
EXPORTED fmi2Status fmi2SerializeFMUstate(fmi2Component, fmi2FMUstate, fmi2Byte[], size_t);
#define fmi2DeSerializeFMUstate NAMED(fmi2DeSerializeFMUstate)
EXPORTED fmi2Status fmi2DeSerializeFMUstate(fmi2Component, const fmi2Byte[], size_t, fmi2FMUstate *);
#define fmi2GetDirectionalDerivative NAMED(fmi2GetDirectionalDerivative)
EXPORTED fmi2Status fmi2GetDirectionalDerivative(fmi2Component, const fmi2ValueReference[], size_t, const fmi2ValueReference[], size_t, const fmi2Real[], fmi2Real[]);
#define fmi2EnterEventMode NAMED(fmi2EnterEventMode)
EXPORTED fmi2Status fmi2EnterEventMode(fmi2Component);
#define fmi2NewDiscreteStates NAMED(fmi2NewDiscreteStates)
EXPORTED fmi2Status fmi2NewDiscreteStates(fmi2Component, fmi2EventInfo *);
#define fmi2EnterContinuousTimeMode NAMED(fmi2EnterContinuousTimeMode)
EXPORTED fmi2Status fmi2EnterContinuousTimeMode(fmi2Component);
#define fmi2CompletedIntegratorStep NAMED(fmi2CompletedIntegratorStep)
EXPORTED fmi2Status fmi2CompletedIntegratorStep(fmi2Component, fmi2Boolean, fmi2Boolean *, fmi2Boolean *);
#define fmi2SetTime NAMED(fmi2SetTime)
EXPORTED fmi2Status fmi2SetTime(fmi2Component, fmi2Real);
#define fmi2SetContinuousStates NAMED(fmi2SetContinuousStates)
EXPORTED fmi2Status fmi2SetContinuousStates(fmi2Component, const fmi2Real[], size_t);
#define fmi2GetDerivatives NAMED(fmi2GetDerivatives)
EXPORTED fmi2Status fmi2GetDerivatives(fmi2Component, fmi2Real[], size_t);
#define fmi2GetEventIndicators NAMED(fmi2GetEventIndicators)
EXPORTED fmi2Status fmi2GetEventIndicators(fmi2Component, fmi2Real[], size_t);
#define fmi2GetContinuousStates NAMED(fmi2GetContinuousStates)
EXPORTED fmi2Status fmi2GetContinuousStates(fmi2Component, fmi2Real[], size_t);
#define fmi2GetNominalsOfContinuousStates NAMED(fmi2GetNominalsOfContinuousStates)
EXPORTED fmi2Status fmi2GetNominalsOfContinuousStates(fmi2Component, fmi2Real[], size_t);
#define fmi2SetRealInputDerivatives NAMED(fmi2SetRealInputDerivatives)
EXPORTED fmi2Status fmi2SetRealInputDerivatives(fmi2Component, const fmi2ValueReference[], size_t, const fmi2Integer[], const fmi2Real[]);
#define fmi2GetRealOutputDerivatives NAMED(fmi2GetRealOutputDerivatives)
EXPORTED fmi2Status fmi2GetRealOutputDerivatives(fmi2Component, const fmi2ValueReference[], size_t, const fmi2Integer[], fmi2Real[]);
#define fmi2DoStep NAMED(fmi2DoStep)
EXPORTED fmi2Status fmi2DoStep(fmi2Component, fmi2Real, fmi2Real, fmi2Boolean);
#define fmi2CancelStep NAMED(fmi2CancelStep)
EXPORTED fmi2Status fmi2CancelStep(fmi2Component);
#define fmi2GetStatus NAMED(fmi2GetStatus)
EXPORTED fmi2Status fmi2GetStatus(fmi2Component, const fmi2StatusKind, fmi2Status *);
#define fmi2GetRealStatus NAMED(fmi2GetRealStatus)
EXPORTED fmi2Status fmi2GetRealStatus(fmi2Component, const fmi2StatusKind, fmi2Real *);
#define fmi2GetIntegerStatus NAMED(fmi2GetIntegerStatus)
EXPORTED fmi2Status fmi2GetIntegerStatus(fmi2Component, const fmi2StatusKind, fmi2Integer *);
#define fmi2GetBooleanStatus NAMED(fmi2GetBooleanStatus)
EXPORTED fmi2Status fmi2GetBooleanStatus(fmi2Component, const fmi2StatusKind, fmi2Boolean *);
#define fmi2GetStringStatus NAMED(fmi2GetStringStatus)
EXPORTED fmi2Status fmi2GetStringStatus(fmi2Component, const fmi2StatusKind, fmi2String *);

#ifdef __cplusplus
}
#endif
