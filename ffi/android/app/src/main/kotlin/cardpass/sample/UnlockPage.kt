package cardpass.sample

import android.view.View
import android.widget.TextView
import cardpass.CardpassException
import cardpass.Credential
import cardpass.Protection

private const val ALL_PIN_TRIES = 10

fun MainActivity.showUnlock(credential: Credential) = show(nameOf(credential)) {
    remark(credential)
    val readUnlock = askForUnlock(credential)
    val tries = text("").apply { showTries(credential.pinTriesLeft) }
    val unlock = button(R.string.unlock) {
        val given = readUnlock()
        work(
            { given().use { authenticator.unlock(credential.id, it) } },
            onError = {
                if (it is CardpassException.WrongPin) tries.showTries(it.triesLeft)
                if (it is CardpassException.Erased) tries.showTries(null)
            }
        ) { showCode(it) }
    }
    offerRequests()
    button(R.string.change) { showChange(credential) }
    button(R.string.sign_off) { showSignOff(credential) }
    if (credential.protection == Protection.BIOMETRICS && !credential.isKeyLost) {
        unlock.callOnClick()
    }
}

private fun TextView.showTries(triesLeft: UByte?) {
    val left = triesLeft?.toInt() ?: ALL_PIN_TRIES
    text = resources.getQuantityString(R.plurals.pin_tries_left, left, left)
    visibility = if (left < ALL_PIN_TRIES) View.VISIBLE else View.GONE
}

private fun MainActivity.showChange(credential: Credential) = show(getString(R.string.change)) {
    val readUnlock = askForUnlock(credential)
    askForNewUnlock { chosen ->
        val given = readUnlock()
        val change = {
            given().use { current ->
                chosen().use { authenticator.changeProtection(credential.id, current, it) }
            }
        }
        work(change) { showCode(it) }
    }
}
