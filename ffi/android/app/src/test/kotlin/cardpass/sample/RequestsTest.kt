package cardpass.sample

import cardpass.Approval
import cardpass.AuthenticatorInterface
import cardpass.CardpassException
import cardpass.Credential
import cardpass.Protection
import cardpass.Standing
import java.lang.reflect.Proxy
import org.junit.Assert.assertEquals
import org.junit.Test

class RequestsTest {
    private val payment = Approval("a1", "p1", "Example Bank", "Pay 120.00 EUR", 90_000u)
    private val working = credential("working")

    @Test
    fun `an issuer that cannot be reached hides no other's requests`() {
        val phone = phone(credential("offline"), working) {
            if (it == "offline") throw CardpassException.Unreachable("") else listOf(payment)
        }
        assertEquals(Fetched(listOf(Request(working, payment)), listOf()), fetchRequests(phone))
    }

    @Test
    fun `a credential that has ended is named`() {
        val fetched = fetchRequests(phone(working) { throw CardpassException.Ended() })
        assertEquals(listOf(working.copy(standing = Standing.ENDED)), fetched.ended)
    }

    @Test
    fun `only active credentials ask`() {
        val phone = phone(credential("new", Standing.PENDING), working) { listOf(payment) }
        assertEquals(listOf(Request(working, payment)), fetchRequests(phone).requests)
    }

    private fun credential(id: String, standing: Standing = Standing.ACTIVE) =
        Credential(id, "https://id.example", "ID", "Phone", Protection.PIN, standing, 10u, false)

    private fun phone(
        vararg stored: Credential,
        waiting: (String) -> List<Approval>
    ): AuthenticatorInterface {
        val type = AuthenticatorInterface::class.java
        val unused = Proxy.newProxyInstance(type.classLoader, arrayOf(type)) { _, call, _ ->
            error("${call.name} was called")
        }
        return object : AuthenticatorInterface by type.cast(unused) {
            override fun credentials() = stored.toList()

            override fun approvals(credential: String) = waiting(credential)
        }
    }
}
