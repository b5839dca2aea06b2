package cardpass.sample

import android.text.InputType
import android.view.View
import android.widget.Button

private const val FETCH_MS = 3000L

/**
 * Adds a button that counts what waits to be approved, now and every few seconds. It is there even
 * at zero, so that a new request moves nothing under a finger.
 */
fun Page.offerRequests() {
    val offer = button(activity.getString(R.string.requests_waiting, 0)) {}.apply {
        isEnabled = false
        accessibilityLiveRegion = View.ACCESSIBILITY_LIVE_REGION_POLITE
    }
    watchRequests(offer)
}

private fun Page.watchRequests(offer: Button): Unit = activity.app.background.execute {
    val (requests, ended) = fetchRequests(activity.authenticator)
    activity.runOnUiThread {
        if (!isOpen) return@runOnUiThread
        if (ended.isNotEmpty()) return@runOnUiThread activity.showHome(activity.newsOf(ended))
        val label = activity.getString(R.string.requests_waiting, requests.size)
        if (label != offer.text.toString()) offer.text = label
        offer.isEnabled = requests.isNotEmpty()
        offer.setOnClickListener { activity.showRequests(requests) }
        offer.postDelayed({ if (isOpen) watchRequests(offer) }, FETCH_MS)
    }
}

/** Neither this page nor the next fetches, so what they show stays as it is. */
private fun MainActivity.showRequests(requests: List<Request>) {
    unlocked = null
    requests.singleOrNull()?.let { return showApproval(it) }
    show(getString(R.string.requests)) {
        for (request in requests) {
            button(request.approval.partyName) { showApproval(request) }
            text(request.approval.text)
        }
    }
}

/** It stays after the request has run out, since "Not me" still counts then. */
private fun MainActivity.showApproval(request: Request) = show(request.approval.partyName) {
    val (credential, approval) = request
    val done = { news: Int -> showHome(getString(news, approval.partyName)) }
    text(R.string.asks, nameOf(credential))
    text(approval.text, size = 22f)
    val numberField = field(R.string.number, InputType.TYPE_CLASS_NUMBER)
    val readUnlock = askForUnlock(credential, takesFocus = false)
    button(R.string.approve) {
        val number = numberField.text.toString()
        val given = readUnlock()
        val approve = {
            val opened = given().use { authenticator.unlock(credential.id, it) }
            try {
                authenticator.approve(opened, approval, number)
            } finally {
                opened.lock()
            }
        }
        work(approve) { done(R.string.approved) }
    }
    val decline = { notMe: Boolean, news: Int ->
        work({ authenticator.decline(credential.id, approval.id, notMe) }) { done(news) }
    }
    button(R.string.decline) { decline(false, R.string.declined) }
    button(R.string.not_me) { decline(true, R.string.held_back) }
    text(R.string.not_me_hint)
}
