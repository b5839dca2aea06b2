package cardpass.android

import cardpass.CardpassException
import org.junit.Assert.assertEquals
import org.junit.Assert.assertFalse
import org.junit.Assert.assertNull
import org.junit.Assert.assertTrue
import org.junit.Test

class AdviceTest {
    private fun advice(error: CardpassException) = Advice.English.of(error)

    @Test
    fun `a wrong PIN gives the tries left, and warns of the last`() {
        assertEquals("Wrong PIN. You have 9 tries left.", advice(CardpassException.WrongPin(9u)))
        assertTrue("erases" in advice(CardpassException.WrongPin(1u))!!)
    }

    @Test
    fun `a bad number can be typed again, and a request that is gone cannot`() {
        assertTrue("3 digits" in advice(CardpassException.MalformedNumber())!!)
        assertTrue("not the number" in advice(CardpassException.WrongNumber())!!)
        assertTrue("Start again" in advice(CardpassException.ApprovalGone())!!)
    }

    @Test
    fun `a cancelled prompt needs no words`() {
        assertNull(advice(CardpassException.Cancelled()))
    }

    @Test
    fun `a developer's reason is not shown`() {
        assertFalse("errno" in advice(CardpassException.Platform("errno 28"))!!)
    }
}
