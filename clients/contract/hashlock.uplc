(program 1.1.0
  (lam context
    [
      (lam fields
        [
          (lam rest
            [
              [
                (lam secret
                  (lam digest
                    (force
                      [
                        [
                          [
                            (force (builtin ifThenElse))
                            [ [ (builtin equalsByteString) [ (builtin sha2_256) secret ] ] digest ]
                          ]
                          (delay (con unit ()))
                        ]
                        (delay (force [ [ (force (builtin trace)) (con string "wrong secret") ] (delay (error)) ]))
                      ])))
                [ (builtin unBData) [ (force (builtin headList)) rest ] ]
              ]
              [
                (builtin unBData)
                [
                  (force (builtin headList))
                  [
                    fields
                    [
                      (force (builtin headList))
                      [
                        (force (builtin tailList))
                        [ fields [ (force (builtin headList)) [ (force (builtin tailList)) rest ] ] ]
                      ]
                    ]
                  ]
                ]
              ]
            ])
          [ (force (builtin tailList)) [ fields context ] ]
        ])
      (lam record [ (force (force (builtin sndPair))) [ (builtin unConstrData) record ] ])
    ]))
