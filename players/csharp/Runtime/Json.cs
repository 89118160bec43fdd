using System.Collections.Generic;
using System.Globalization;
using System.Text;

namespace MotionTables
{
    /// <summary>Reads a table's description, since no JSON library is common to Unity and .NET.</summary>
    internal sealed class Json
    {
        private const int Deepest = 64;
        private readonly string text;
        private int at;

        private Json(string text)
        {
            this.text = text;
        }

        /// <summary>Values are dictionaries, lists, strings and doubles. True, false and null become null.</summary>
        public static Dictionary<string, object> ReadObject(string text) => new Json(text).Members(0);

        private static TableException Fault() => TableException.Damaged("its description is not a JSON object");

        private object Value(int depth)
        {
            if (depth > Deepest) throw Fault();
            if (Sees("{")) return Members(depth);
            if (Sees("[")) return Items(depth);
            if (Sees("\"")) return Text();
            if (Accept("true") || Accept("false") || Accept("null")) return null;
            int start = at;
            while (at < text.Length && "0123456789+-.eE".IndexOf(text[at]) >= 0) at++;
            string digits = text.Substring(start, at - start);
            if (!double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
                throw Fault();
            return number;
        }

        private Dictionary<string, object> Members(int depth)
        {
            var members = new Dictionary<string, object>();
            for (Expect("{"); !Accept("}");)
            {
                if (members.Count > 0) Expect(",");
                string name = Text();
                Expect(":");
                members[name] = Value(depth + 1);
            }
            return members;
        }

        private List<object> Items(int depth)
        {
            var items = new List<object>();
            for (Expect("["); !Accept("]"); items.Add(Value(depth + 1)))
            {
                if (items.Count > 0) Expect(",");
            }
            return items;
        }

        private string Text()
        {
            var result = new StringBuilder();
            Expect("\"");
            for (char next = Take(); next != '"'; next = Take()) result.Append(next == '\\' ? Escaped() : next);
            return result.ToString();
        }

        private char Escaped()
        {
            char letter = Take();
            int known = "\"\\/bfnrt".IndexOf(letter);
            if (known >= 0) return "\"\\/\b\f\n\r\t"[known];
            string digits = new string(new[] { Take(), Take(), Take(), Take() });
            if (letter != 'u' || !ushort.TryParse(digits, NumberStyles.AllowHexSpecifier, null, out ushort unit))
                throw Fault();
            return (char)unit;
        }

        private char Take()
        {
            if (at == text.Length) throw Fault();
            return text[at++];
        }

        /// <summary>Passes over white space, and tells whether this comes next.</summary>
        private bool Sees(string token)
        {
            while (at < text.Length && char.IsWhiteSpace(text[at])) at++;
            return string.CompareOrdinal(text, at, token, 0, token.Length) == 0;
        }

        private bool Accept(string token)
        {
            if (!Sees(token)) return false;
            at += token.Length;
            return true;
        }

        private void Expect(string token)
        {
            if (!Accept(token)) throw Fault();
        }
    }
}
