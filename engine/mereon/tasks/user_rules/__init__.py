"""Users' own ASP and Datalog rules, over what a knowledge base entails."""
