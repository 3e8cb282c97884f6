# frozen_string_literal: true

Admin::Engine.routes.draw { get 'books/:id', to: 'books#audit' }

Rails.application.routes.draw do
  get 'books/:slug', to: 'books#index', constraints: ->(_request) { false }
  resources :books, only: %i[index show]
  get 'export', to: 'books#export'
  get 'feed', to: 'feeds#show'
  mount Admin::Engine, at: '/:tenant/admin'
end
