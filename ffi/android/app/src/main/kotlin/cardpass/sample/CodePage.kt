package cardpass.sample

import android.graphics.Typeface
import android.view.View
import android.widget.TextView
import cardpass.CardpassException
import cardpass.Credential
import cardpass.Shown
import cardpass.Standing
import cardpass.Unlocked

private const val TICK_MS = 200L

fun MainActivity.showCode(opened: Unlocked) = showCode(opened, opened.credential())

private fun MainActivity.showCode(opened: Unlocked, now: Credential): Unit = show(nameOf(now)) {
    unlocked = opened
    remark(now)
    val code = text("", size = 48f).apply {
        typeface = Typeface.MONOSPACE
        textDirection = View.TEXT_DIRECTION_LTR
        accessibilityLiveRegion = View.ACCESSIBILITY_LIVE_REGION_POLITE
    }
    val countdown = text("")
    offerRequests()
    button(R.string.wrong_codes) { showAllowances(opened) }
    tick(opened, code, countdown)
    watchPending(listOf(now)) { changed ->
        val next = changed.single()
        if (next.standing == Standing.ENDED) showHome(newsOf(changed)) else showCode(opened, next)
    }
}

private fun Page.tick(opened: Unlocked, code: TextView, countdown: TextView) {
    if (!isOpen) return
    try {
        when (val shown = opened.code()) {
            is Shown.Code -> {
                code.showDigits(shown.digits)
                countdown.showSeconds(R.plurals.seconds_left, shown.msLeft)
            }

            is Shown.Wait -> {
                code.showDigits("")
                countdown.showSeconds(R.plurals.seconds_to_wait, shown.ms)
            }
        }
        code.postDelayed({ tick(opened, code, countdown) }, TICK_MS)
    } catch (error: CardpassException) {
        code.showDigits("")
        countdown.text = null
        say(error)
    }
}

/** A screen reader speaks each new code once, digit by digit. */
private fun TextView.showDigits(digits: String) {
    val grouped = digits.chunked(3).joinToString(" ")
    if (grouped == text.toString()) return
    contentDescription = digits.toList().joinToString(" ")
    text = grouped
}

private fun TextView.showSeconds(words: Int, ms: UInt) {
    val seconds = (ms.toInt() + 999) / 1000
    val sentence = resources.getQuantityString(words, seconds, seconds)
    if (sentence != text.toString()) text = sentence
}
