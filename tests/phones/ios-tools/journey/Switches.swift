import Foundation

@testable import Cardpass

final class LossyTransport: Transport {
  let losesNextAnswer = Shared(false)
  private let real = HTTPSTransport()

  func post(url: String, body: Data) throws -> HttpAnswer {
    let answer = try real.post(url: url, body: body)
    if losesNextAnswer.replace(with: false) { throw PlatformError.Failed(reason: "answer lost") }
    return answer
  }
}

final class ShiftedClock: DeviceClock {
  let shiftMs = Shared<Int64>(0)
  /// Time that has passed for the test, and so for the uptime too.
  let skippedMs = Shared<Int64>(0)
  private let real = PhoneClock(boot: StandInBoot())

  func now() -> Moment {
    let moment = real.now()
    return Moment(
      unixMs: moment.unixMs + shiftMs.value + skippedMs.value,
      boot: moment.boot,
      sinceBootMs: moment.sinceBootMs + skippedMs.value)
  }
}

struct BrokenStorage: Error {}
