import Cardpass
import Foundation
import Testing

@MainActor
struct AppModelTests {
  let core = FakeCore()
  let model: AppModel
  let credential = FakeCore.credential(.active)
  let form = ProtectionForm(pin: "123456", repeatedPin: "123456")

  init() {
    model = AppModel(authenticator: AsyncAuthenticator(core))
  }

  func unlock() async {
    model.go(to: .unlock(credential))
    await model.unlock(credential, pin: "123456")
  }

  func activate() async {
    core.standing.replace(with: .pending)
    await model.activate(link: FakeCore.link, phoneName: "Work phone", form: form)
  }

  var syncs: Int { core.calls.value.filter { $0 == "sync" }.count }

  /// Holds the next such call of the core until `action` has ended.
  func during(_ call: String, _ action: @escaping @MainActor () async -> Void) {
    core.during.change {
      $0[call] = {
        let ended = DispatchSemaphore(value: 0)
        Task {
          await action()
          ended.signal()
        }
        ended.wait()
      }
    }
  }

  @Test func aScanNamesTheIssuerAndEndsWithTheFirstCode() async {
    model.go(to: .scan)
    model.open(link: "a menu")
    #expect(model.screen == .scan && model.message == CardpassError.BadLink(reason: "").advice)
    model.open(link: FakeCore.link)
    #expect(
      model.screen == .activate(link: FakeCore.link, issuer: credential.issuer, phoneName: "iPhone")
    )
    await model.activate(link: FakeCore.link, phoneName: "Work phone", form: form)
    #expect(model.screen == .code(FakeCore.credential(.pending)))
    #expect(model.credentials.first?.warning?.contains("portal") == true)
    #expect(model.code?.code == "012 345" && model.code?.spokenCode == "0 1 2 3 4 5")
    #expect(model.code?.countdown == "Valid for 12 seconds")
  }

  @Test(arguments: [("123456", "123457", "differ"), ("123", "123", "6 to 32")])
  func aBadNewPinClaimsNothing(pin: String, repeated: String, said: String) async {
    let form = ProtectionForm(pin: pin, repeatedPin: repeated)
    await model.activate(link: FakeCore.link, phoneName: "Work phone", form: form)
    #expect(model.message?.contains(said) == true)
    #expect(!core.calls.value.contains("activate"))
  }

  @Test func aWaitShowsNoCode() async {
    await unlock()
    core.opened.value[0].shown.replace(with: .wait(ms: 200))
    model.tick()
    #expect(model.code?.code == nil && model.code?.countdown == "Next code in 1 second")
  }

  @Test func leavingLocks() async {
    await unlock()
    core.calls.replace(with: [])
    model.wentToBackground()
    #expect(model.screen == .list && model.code == nil)
    #expect(core.opened.value[0].isLocked.value && core.calls.value == ["cancelPrompt"])
  }

  @Test func anUnlockThatEndsAfterLeavingShowsNothing() async {
    during("unlock") { model.wentToBackground() }
    await unlock()
    #expect(model.screen == .list && model.code == nil)
    #expect(core.opened.value[0].isLocked.value)
  }

  @Test func aSecondTapCostsNoSecondTry() async {
    during("unlock") { await model.unlock(credential, pin: "123456") }
    await unlock()
    #expect(core.calls.value.filter { $0 == "unlock" }.count == 1)
  }

  @Test func aListReadBeforeAnActivationDoesNotCloseItsCode() async {
    core.stored.replace(with: [])
    during("unfinished") {
      await model.activate(link: FakeCore.link, phoneName: "Work phone", form: form)
    }
    await model.cameToFront()
    #expect(model.code != nil && model.credentials.count == 1)
  }

  @Test func aWrongPinStaysAndTheLastOneLeaves() async {
    core.failures.change { $0["unlock"] = .WrongPin(triesLeft: 4) }
    await unlock()
    #expect(model.screen == .unlock(credential) && model.message?.contains("4 tries") == true)
    core.failures.change { $0["unlock"] = .Erased }
    core.stored.replace(with: [])
    await unlock()
    #expect(model.screen == .list && model.message == CardpassError.Erased.advice)
  }

  @Test func comingToTheFrontOfflineSaysNothingAndOffersAnUnfinishedActivation() async {
    let unfinished = UnfinishedActivation(link: FakeCore.link, issuer: "", phoneName: "Work phone")
    core.unfinished.replace(with: unfinished)
    core.failures.change { $0["sync"] = .Unreachable(reason: "") }
    await model.cameToFront()
    #expect(model.credentials == [credential] && model.message == nil)
    #expect(model.unfinished == unfinished)
  }

  @Test func theOpenCredentialFollowsItsStanding() async {
    await unlock()
    core.standing.replace(with: .suspended)
    await model.cameToFront()
    #expect(model.screen == .code(FakeCore.credential(.suspended)))
    core.standing.replace(with: .ended)
    await model.cameToFront()
    #expect(model.screen == .list && model.message?.hasPrefix("Example ID") == true)
    #expect(core.opened.value[0].isLocked.value)
  }

  @Test func thePinTriesLeftAreShownOnceOneIsSpent() async {
    #expect(credential.pinTriesWarning == nil)
    let spent = FakeCore.credential(.active, pinTriesLeft: 9)
    core.stored.replace(with: [spent])
    core.failures.change { $0["unlock"] = .WrongPin(triesLeft: 9) }
    await unlock()
    #expect(model.screen == .unlock(spent))
    #expect(spent.pinTriesWarning == "This credential is erased after 9 more wrong PINs.")
    #expect(FakeCore.credential(.active, pinTriesLeft: nil).pinTriesWarning == nil)
  }

  @Test func aPendingCodeIsSyncedUntilThePortalConfirms() async {
    await activate()
    core.failures.change { $0["sync"] = .Unreachable(reason: "") }
    await model.syncPending()
    await model.syncPending()
    #expect(model.screen == .code(FakeCore.credential(.pending)) && model.message == nil)
    core.standing.replace(with: .active)
    await model.syncPending()
    #expect(model.screen == .code(credential) && !core.opened.value[0].isLocked.value)
    await model.syncPending()
    #expect(syncs == 3)
  }

  @Test func aPendingCredentialIsSyncedOnTheListButNotElsewhere() async {
    await activate()
    core.standing.replace(with: .active)
    model.go(to: .scan)
    await model.syncPending()
    #expect(syncs == 0)
    model.go(to: .list)
    await model.syncPending()
    #expect(model.credentials == [credential])
  }

  @Test func aPendingCredentialThatEndsClosesItsCode() async {
    await activate()
    core.standing.replace(with: .ended)
    await model.syncPending()
    #expect(model.screen == .list && model.message?.hasPrefix("Example ID") == true)
    #expect(core.opened.value[0].isLocked.value)
  }

  @Test func theWatchRepeatsUntilItIsCancelled() async throws {
    await activate()
    let watch = Task { await model.watch(every: .milliseconds(1)) }
    for _ in 0..<2000 where syncs < 3 { try await Task.sleep(for: .milliseconds(5)) }
    watch.cancel()
    await watch.value
    #expect(syncs >= 3)
  }

  @Test func changingThePinLocksWhatTheOldOneOpened() async {
    await unlock()
    await model.changeProtection(credential, pin: "654321", form: form)
    #expect(core.opened.value.map(\.isLocked.value) == [true, false])
  }

  @Test func aWaitAtAServiceIsShownAndEnded() async {
    await unlock()
    await model.loadAllowances(refilling: false)
    #expect(model.allowances?.map(\.summary) == ["Takes no code for 2 minutes"])
    await model.loadAllowances(refilling: true)
    #expect(model.allowances == [])
  }

  @Test func aFailedSignOffOffersToForget() async {
    core.failures.change { $0["signOff"] = .KeyLost }
    await model.signOff(credential)
    #expect(model.screen == .forget(credential) && model.credentials == [credential])
    await model.forget(credential)
    #expect(model.screen == .list && model.credentials.isEmpty)
  }

  @Test func damagedDataOffersAReset() async {
    core.failures.change { $0["credentials"] = .Damaged }
    await model.cameToFront()
    #expect(model.screen == .damaged)
    await model.reset()
    #expect(model.screen == .list && core.calls.value.contains("reset"))
  }
}
